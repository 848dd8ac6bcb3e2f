"""Adds the listeners, declarations and subpackages of `directory` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.directory import listeners, personal_data, tables
from tenant_app.directory.pages import wiring as pages_wiring
from tenant_app.recordkeeping.trash import purge


def register(app: Flask) -> None:
    listeners.subscriptions.register()

    data_inventory.register(*personal_data.DECLARATIONS)
    purge.keep(personal_data.KEEP_IN_TRASH)
    purge.before_deleting(personal_data.BEFORE_PURGE)
    for table in tables.TABLES.values():
        tables.register(table)

    pages_wiring.register(app)
