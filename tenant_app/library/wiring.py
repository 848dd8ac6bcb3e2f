"""Adds the subpackages of `library` to the application."""

from flask import Flask

from tenant_app.library.rollout import wiring as rollout_wiring
from tenant_app.library.starters import wiring as starters_wiring


def register(app: Flask) -> None:
    starters_wiring.register(app)
    rollout_wiring.register(app)
