"""Adds the routes of `admin.locations` to the application."""

from flask import Flask

from tenant_app.admin.locations import views


def register(app: Flask) -> None:
    app.register_blueprint(views.blueprint)
