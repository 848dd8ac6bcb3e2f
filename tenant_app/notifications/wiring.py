"""Adds the subpackages of `notifications` to the application."""

from flask import Flask

from tenant_app.notifications.notices import wiring as notices_wiring
from tenant_app.notifications.webhooks import wiring as webhooks_wiring


def register(app: Flask) -> None:
    notices_wiring.register(app)
    webhooks_wiring.register(app)
