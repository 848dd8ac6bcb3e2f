"""Runs the Alembic migrations, and refuses a database that a newer release has migrated."""

import functools
from collections.abc import Callable

import sqlalchemy as sa
from alembic import command
from alembic.migration import MigrationContext
from alembic.operations import Operations
from alembic.script import ScriptDirectory
from flask import Flask, current_app
from flask_migrate import Migrate

from tenant_app.core import resource_paths
from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.definition.registry import Hooks

AFTER_UPGRADE: Hooks[Callable[[], None]] = Hooks()
"""Steps to run after each upgrade, for data that comes with every release and so belongs in no migration."""

LOCK = "hashtext('sidework migrations')"
"""The advisory lock that `migrations/env.py` holds while it changes the schema."""


class SchemaTooNew(Exception):
    """A database or a backup has a schema from a later release.

    Migrations only go forward, so it is refused.
    """

    def __init__(self, what: str, revision: str) -> None:
        super().__init__(
            f"{what} is newer than this Sidework: its schema is {revision}, and this release knows "
            f"none after {revisions()[-1]}. Install the release that wrote it, or a later one."
        )


@functools.cache
def _scripts() -> ScriptDirectory:
    return ScriptDirectory(resource_paths.MIGRATIONS)


@functools.cache
def revisions() -> tuple[str, ...]:
    """Return every schema revision that this release knows, oldest first."""
    return tuple(script.revision for script in _scripts().walk_revisions())[::-1]


def revision_of(connection: sa.Connection) -> str | None:
    """Return the database's revision, or None if it was never migrated.

    Raise `SchemaTooNew` for a later one.
    """
    if not connection.scalar(sa.text("SELECT to_regclass('alembic_version')")):
        return None
    revision: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if revision and revision not in revisions():
        raise SchemaTooNew("The database", revision)
    return revision


def refuse_newer() -> None:
    """Raise `SchemaTooNew` if a later release has migrated the database."""
    with scope.across_tenants("the schema belongs to no tenant"), db.engine.connect() as connection:
        revision_of(connection)


def upgrade() -> None:
    """Bring the database up to date. Several machines may do so at once: `migrations/env.py` takes a lock."""
    refuse_newer()
    command.upgrade(current_app.extensions["migrate"].migrate.get_config(), "head")
    for step in AFTER_UPGRADE:
        step()


def advance(connection: sa.Connection, revision: str) -> None:
    """Migrate up to `revision` inside the caller's transaction, which is the owner's and holds the `LOCK`."""
    reached = revision_of(connection)
    context = MigrationContext.configure(connection, opts={"target_metadata": db.metadata})
    first = revisions().index(reached) + 1 if reached else 0
    last = revisions().index(revision)
    with Operations.context(context):
        for step in revisions()[first : last + 1]:
            _scripts().get_revision(step).module.upgrade()
    context.stamp(_scripts(), revision)


def init_app(app: Flask) -> None:
    Migrate(app, db, directory=str(resource_paths.MIGRATIONS))
