"""Adds the subpackages of `organizations` to the application."""

from flask import Flask

from tenant_app.organizations.accounts import wiring as accounts_wiring
from tenant_app.organizations.plans import wiring as plans_wiring
from tenant_app.organizations.tenants import wiring as tenants_wiring


def register(app: Flask) -> None:
    accounts_wiring.register(app)
    tenants_wiring.register(app)
    plans_wiring.register(app)
