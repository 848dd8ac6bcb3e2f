"""Adds the routes, hooks and declarations of `organizations.plans` to the application."""

import sqlalchemy as sa
from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.core.db import database, migrator
from tenant_app.organizations.plans import listeners, personal_data, plan_limits, plans, views
from tenant_app.organizations.tenants import capabilities


def register(app: Flask) -> None:
    app.register_blueprint(views.blueprint)

    migrator.AFTER_UPGRADE.add(listeners.check_default)
    database.listen_once(sa.Engine, "handle_error", plan_limits.raise_limit_reached)

    data_inventory.register(*personal_data.DECLARATIONS)
    capabilities.register("plan", plans.RECORD_KIND)
    for resource in plan_limits.BASIC_RESOURCES:
        plan_limits.register(resource)
