"""Adds the routes and declarations of `recordkeeping.folders` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.organizations.tenants import capabilities
from tenant_app.recordkeeping.folders import organize, personal_data, views
from tenant_app.recordkeeping.trash import purge, trash


def register(app: Flask) -> None:
    app.register_blueprint(views.blueprint)

    data_inventory.register(*personal_data.DECLARATIONS)
    capabilities.register("forms", organize.RECORD_KIND)
    trash.register(organize.FOLDER_TRASH_KIND)
    trash.register(organize.TAG_TRASH_KIND)
    purge.before_deleting(personal_data.BEFORE_PURGE)
