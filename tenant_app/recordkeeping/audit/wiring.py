"""Adds the listeners and declarations of `recordkeeping.audit` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.recordkeeping.audit import listeners, personal_data


def register(app: Flask) -> None:
    listeners.subscriptions.register()

    data_inventory.register(*personal_data.DECLARATIONS)
