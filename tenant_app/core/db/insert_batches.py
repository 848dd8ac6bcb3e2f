"""Saves round trips by collecting inserts, such as index and outbox rows, and sending them together.

It suits rows whose results nobody needs. They are sent as one statement just before the transaction's next
statement, or its commit. So every statement sees them, and a rollback takes them back, as if each had been
sent at once.
"""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pydantic_core
import sqlalchemy as sa
from flask import Flask
from sqlalchemy.orm import Session

from tenant_app.core.db import scope
from tenant_app.core.db.database import db, prepared

_WAITING = "rows waiting"
"""A connection's `info` keeps its rows under this key, by scope and then by batch."""
_CONNECTION = "connection with rows waiting"
"""A session's `info` keeps that connection under this key."""


@dataclass(frozen=True)
class InsertBatch:
    """Describes a deferred insert into one tenant table.

    A column that a row lacks is null, and no default applies to it.
    """

    table: str
    columns: str
    on_conflict: str = ""

    def add(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """Queue rows for the tenant in scope. What they refer to must have been flushed."""
        added = list(rows)  # Making them may run a statement, which sends what is waiting.
        connection = db.session.info[_CONNECTION] = db.session.connection()
        if self.on_conflict and self in _waiting_in_scope(connection):
            _send(connection)  # One statement cannot update a row twice.
        _waiting_in_scope(connection).setdefault(self, []).extend(added)


_Rows = dict[InsertBatch, list[Mapping[str, Any]]]


def _waiting_in_scope(connection: sa.Connection) -> _Rows:
    """Return the rows that wait on this connection for the current scope, by batch."""
    waiting: dict[scope.Scope, _Rows] = connection.info.setdefault(_WAITING, {})
    return waiting.setdefault(scope.current(), {})


@functools.cache
def _one_statement(*batches: InsertBatch) -> sa.TextClause:
    """Join the inserts. Each takes its rows as one JSON array, so the text is the same for any number."""
    inserts = (
        f"""insert_{number} AS (
            INSERT INTO {batch.table} (tenant_id, {batch.columns}) SELECT current_tenant(), {batch.columns}
            FROM jsonb_populate_recordset(NULL::{batch.table}, CAST(:rows_{number} AS jsonb))
            {batch.on_conflict}
        )"""
        for number, batch in enumerate(batches)
    )
    return prepared(sa.text(f"WITH {', '.join(inserts)} SELECT WHERE false"))


def _send(connection: sa.Connection) -> None:
    """Insert the waiting rows, each in the scope where it was added."""
    for added_in, batches in connection.info.pop(_WAITING, {}).items():
        arrays = {
            f"rows_{number}": pydantic_core.to_json(rows).decode()
            for number, rows in enumerate(batches.values())
        }
        connection.execute(_one_statement(*batches), arrays, execution_options={scope.OPTION: added_in})


def _forget(connection: sa.Connection) -> None:
    connection.info.pop(_WAITING, None)


def _before_statement(connection: sa.Connection, _cursor: Any, statement: str, *_: Any) -> None:
    # Making a savepoint is a statement too, so whatever is waiting was added after the latest one.
    if statement.startswith("ROLLBACK TO"):
        _forget(connection)
    else:
        _send(connection)


def send_before_commit(session: Session) -> None:
    """Send while an error still leads to a rollback. This also runs before a savepoint is released."""
    session.flush()
    if (connection := session.info.pop(_CONNECTION, None)) and not connection.closed:
        _send(connection)


def _at_commit(connection: sa.Connection) -> None:
    """Send rows that were added after `send_before_commit` ran, by another listener of that event."""
    try:
        _send(connection)
    except Exception:
        connection.invalidate()  # Else it would return to the pool with its transaction open.
        raise


def listen_to(engine: sa.Engine) -> None:
    """Have the engine's connections send their waiting rows in time."""
    sa.event.listen(engine, "begin", _forget)
    sa.event.listen(engine, "before_cursor_execute", _before_statement)
    sa.event.listen(engine, "commit", _at_commit)


def init_app(app: Flask) -> None:
    """Call this before `scope.init_app`, so that a statement's scope is set after the rows have gone."""
    with app.app_context():
        listen_to(db.engine)
