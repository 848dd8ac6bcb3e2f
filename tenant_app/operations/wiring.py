"""Adds the subpackages of `operations` to the application."""

from flask import Flask

from tenant_app.operations.actions import wiring as actions_wiring
from tenant_app.operations.binder import wiring as binder_wiring
from tenant_app.operations.dashboards import wiring as dashboards_wiring
from tenant_app.operations.routines import wiring as routines_wiring
from tenant_app.operations.shifts import wiring as shifts_wiring


def register(app: Flask) -> None:
    routines_wiring.register(app)
    actions_wiring.register(app)
    shifts_wiring.register(app)
    dashboards_wiring.register(app)
    binder_wiring.register(app)
