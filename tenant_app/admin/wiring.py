"""Adds the subpackages of `admin` to the application."""

from flask import Flask

from tenant_app.admin.changelog import wiring as changelog_wiring
from tenant_app.admin.console import wiring as console_wiring
from tenant_app.admin.help import wiring as help_wiring
from tenant_app.admin.locations import wiring as locations_wiring
from tenant_app.admin.onboarding import wiring as onboarding_wiring
from tenant_app.admin.privacy import wiring as privacy_wiring


def register(app: Flask) -> None:
    privacy_wiring.register(app)
    changelog_wiring.register(app)
    help_wiring.register(app)
    locations_wiring.register(app)
    onboarding_wiring.register(app)
    console_wiring.register(app)
