"""Adds the routes and listeners of `operations.shifts` to the application."""

from flask import Flask

from tenant_app.operations.shifts import api, listeners, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()
