"""Brings a database up to date."""

from alembic import command
from flask import Flask, current_app
from flask_migrate import Migrate

from tenant_app.core import bundled
from tenant_app.core.database import db


def upgrade() -> None:
    """Safe to run from several machines at once: `migrations/env.py` takes a lock."""
    command.upgrade(current_app.extensions["migrate"].migrate.get_config(), "head")


def init_app(app: Flask) -> None:
    Migrate(app, db, directory=str(bundled.MIGRATIONS))
