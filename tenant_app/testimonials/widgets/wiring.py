"""Adds the routes and declarations of `testimonials.widgets` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.organizations.plans import plan_limits
from tenant_app.organizations.tenants import capabilities
from tenant_app.recordkeeping.trash import trash
from tenant_app.testimonials.widgets import api, embed_views, personal_data, views, widget_setup


def register(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(embed_views.blueprint)
    app.register_blueprint(views.blueprint)

    data_inventory.register(*personal_data.DECLARATIONS)
    capabilities.register("widgets", widget_setup.RECORD_KIND)
    trash.register(widget_setup.TRASH_KIND)
    plan_limits.register(widget_setup.PLAN_LIMIT)
