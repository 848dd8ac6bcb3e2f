"""Inserts that nothing waits for. They go together, just before the next statement or the commit."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pydantic_core
import sqlalchemy as sa
from sqlalchemy.orm import Session

from tenant_app.core.database import db
from tenant_app.core.statements import Statement

_ADDING = "INSERT later"
_ADDED_TO = "connection with batches"


@dataclass(frozen=True)
class Batch:
    """For a tenant table. Its rows belong to the tenant in scope, and a column that one lacks is null."""

    table: str
    columns: str
    on_conflict: str = ""

    def add(self, rows: Iterable[Mapping[str, Any]]) -> None:
        session = db.session()
        connection = session.info[_ADDED_TO] = session.connection()
        # To the listeners this is a statement, so rows of another scope are sent before this one is set.
        connection.dispatch.before_cursor_execute(connection, None, _ADDING, (), None, False)
        if self.on_conflict and self in connection.info.get("batches", ()):
            _send(connection)  # One statement cannot update a row twice.
        connection.info.setdefault("batches", {}).setdefault(self, []).extend(rows)


@functools.cache
def _together(*batches: Batch) -> Statement:
    inserts = (
        f"""into_{one.table} AS (
            INSERT INTO {one.table} (tenant_id, {one.columns}) SELECT current_tenant(), {one.columns}
            FROM jsonb_populate_recordset(NULL::{one.table}, CAST(:{one.table} AS jsonb)) {one.on_conflict}
        )"""
        for one in batches
    )
    return Statement(sa.text(f"WITH {', '.join(inserts)} SELECT WHERE false"))


def _send(connection: sa.Connection) -> None:
    if waiting := connection.info.pop("batches", None):
        rows = {batch.table: pydantic_core.to_json(some).decode() for batch, some in waiting.items()}
        _together(*waiting).send(connection, rows)


def _forget(connection: sa.Connection) -> None:
    connection.info.pop("batches", None)


def _before(connection: sa.Connection, _cursor: Any, statement: str, *_: Any) -> None:
    if statement.startswith("ROLLBACK TO"):
        _forget(connection)
    elif statement is not _ADDING:
        _send(connection)


@sa.event.listens_for(Session, "before_commit")
def _send_in_time(session: Session) -> None:
    """Also before a savepoint is released. After an error any later, SQLAlchemy would not roll back."""
    session.flush()
    if (connection := session.info.pop(_ADDED_TO, None)) and not connection.closed:
        _send(connection)


def _send_last(connection: sa.Connection) -> None:
    """What another listener has added since."""
    try:
        _send(connection)
    except Exception:
        connection.invalidate()  # Else it would return to the pool with its transaction open.
        raise


def listen_to(engine: sa.Engine) -> None:
    sa.event.listen(engine, "begin", _forget)
    sa.event.listen(engine, "before_cursor_execute", _before)
    sa.event.listen(engine, "commit", _send_last)
