"""Adds the routes of `admin.changelog` to the application."""

from flask import Flask

from tenant_app.admin.changelog import api, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
