"""Adds the routes, hooks and declarations of `results.inbox` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.forms import publishing
from tenant_app.recordkeeping.trash import trash
from tenant_app.results.inbox import api, listeners, personal_data, saved_view_store, views


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(views.blueprint)

    publishing.ON_POLICY_CHANGE.add(listeners.keep_scale_in_views)

    data_inventory.register(*personal_data.DECLARATIONS)
    trash.register(saved_view_store.TRASH_KIND)
