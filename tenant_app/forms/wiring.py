"""Adds the routes, listeners and declarations of `forms` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.forms import api, catalog, listeners, permissions, personal_data, views
from tenant_app.organizations.tenants import capabilities
from tenant_app.recordkeeping.folders import organize
from tenant_app.recordkeeping.trash import trash


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    data_inventory.register(*personal_data.DECLARATIONS)
    trash.register(catalog.TRASH_KIND)
    organize.register(catalog.FILEABLE_KIND)
    capabilities.register("forms", permissions.FORMS_RECORD_KIND)
    capabilities.register("review", permissions.SUBMISSIONS_RECORD_KIND)
