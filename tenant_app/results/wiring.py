"""Adds the subpackages of `results` to the application."""

from flask import Flask

from tenant_app.results.exports import wiring as exports_wiring
from tenant_app.results.inbox import wiring as inbox_wiring
from tenant_app.results.summary import wiring as summary_wiring


def register(app: Flask) -> None:
    inbox_wiring.register(app)
    summary_wiring.register(app)
    exports_wiring.register(app)
