"""Brings a database up to date."""

from collections.abc import Callable

from alembic import command
from flask import Flask, current_app
from flask_migrate import Migrate

from tenant_app.core import bundled
from tenant_app.core.database import db

AFTERWARDS: list[Callable[[], None]] = []
"""For data that comes with each release, and so belongs in no one migration."""


def upgrade() -> None:
    """Safe to run from several machines at once: `migrations/env.py` takes a lock."""
    command.upgrade(current_app.extensions["migrate"].migrate.get_config(), "head")
    for step in AFTERWARDS:
        step()


def init_app(app: Flask) -> None:
    Migrate(app, db, directory=str(bundled.MIGRATIONS))
