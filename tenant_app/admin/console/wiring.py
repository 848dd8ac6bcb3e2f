"""Adds the routes of `admin.console` to the application."""

from flask import Flask

from tenant_app.admin.console import variable_views, views


def register(app: Flask) -> None:
    app.register_blueprint(variable_views.blueprint)
    app.register_blueprint(views.blueprint)
