"""Adds the routes, listeners and declarations of `organizations.accounts` to the application."""

from flask import Flask

from tenant_app.core import data_inventory
from tenant_app.organizations.accounts import listeners, oidc, personal_data, profile_views, sessions, views


def register(app: Flask) -> None:
    sessions.init_app(app)
    oidc.init_app(app, app.extensions["settings"])

    app.register_blueprint(profile_views.blueprint)
    app.register_blueprint(views.blueprint)
    listeners.subscriptions.register()

    data_inventory.register(*personal_data.DECLARATIONS)
