"""Adds the routes, listeners, hooks and declarations of `filling.form_requests` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.directory import duplicate_people
from tenant_app.filling.form_requests import api, listeners, personal_data, personal_views, views
from tenant_app.operations.shifts import shift_claims


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(personal_views.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    shift_claims.CONTRACT_FINDERS.add(listeners.contracts_owed)
    duplicate_people.ON_MERGE.add(listeners.move_asks)

    data_inventory.register(*personal_data.DECLARATIONS)
