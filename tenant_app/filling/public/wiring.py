"""Adds the routes, listeners and declarations of `filling.public` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.filling.public import api, guest_pages, listeners, personal_data, sharing_views, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(sharing_views.blueprint)
    app.register_blueprint(views.blueprint)
    app.add_template_global(guest_pages.restaurant_name)
    listeners.subscriptions.register()

    data_inventory.register(*personal_data.DECLARATIONS)
