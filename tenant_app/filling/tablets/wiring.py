"""Adds the routes and declarations of `filling.tablets` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.filling.tablets import device_views, enrollment, personal_data, views
from tenant_app.organizations.tenants import capabilities


def register(app: Flask) -> None:
    app.register_blueprint(device_views.blueprint)
    app.register_blueprint(views.blueprint)

    data_inventory.register(*personal_data.DECLARATIONS)
    capabilities.register("members", enrollment.RECORD_KIND)
