"""Adds the routes of `library.rollout` to the application."""

from flask import Flask

from tenant_app.library.rollout import api, document_views, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(document_views.blueprint)
    app.register_blueprint(views.blueprint)
