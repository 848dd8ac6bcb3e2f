"""Adds the routes of `cli.demo` to the application."""

from flask import Flask

from tenant_app.cli.demo import views


def register(app: Flask) -> None:
    app.register_blueprint(views.blueprint)
