"""Adds the routes, listeners and declarations of `results.summary` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.results.summary import api, listeners, personal_data, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    data_inventory.register(*personal_data.DECLARATIONS)
