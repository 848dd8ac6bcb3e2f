"""Adds the routes of `admin.help` to the application."""

from flask import Flask

from tenant_app.admin.help import views


def register(app: Flask) -> None:
    app.register_blueprint(views.blueprint)
