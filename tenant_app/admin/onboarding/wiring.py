"""Adds the routes, listeners, hooks and declarations of `admin.onboarding` to the application."""

from flask import Flask

from tenant_app.admin.onboarding import listeners, personal_data, sign_up_views, views
from tenant_app.core import data_inventory
from tenant_app.filling import page_submits


def register(app: Flask) -> None:
    app.register_blueprint(sign_up_views.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    page_submits.RECEIPT_ENDPOINTS.add("onboarding", "onboarding.wait")

    data_inventory.register(*personal_data.DECLARATIONS)
