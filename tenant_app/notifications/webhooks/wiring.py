"""Adds the routes, listeners and declarations of `notifications.webhooks` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.notifications.webhooks import api, listeners, personal_data, views, webhook_setup
from tenant_app.recordkeeping.trash import trash


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    data_inventory.register(*personal_data.DECLARATIONS)
    trash.register(webhook_setup.TRASH_KIND)
