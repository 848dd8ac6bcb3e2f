"""Implements the released `core.statements`, and the parts of `core.scope` that used it, on the session."""

import functools
import uuid
from collections.abc import Callable
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql
from sqlalchemy.orm import make_transient_to_detached
from sqlalchemy.orm.attributes import set_committed_value

from tenant_app.core.db import scope
from tenant_app.core.db.database import Base, db

Row = TypeVar("Row", bound=Base)
Convert = Callable[[Any], Any]


class Statement:
    """Runs a query with values for its `bindparam`s, given by name. Any other value is ignored."""

    def __init__(self, query: sa.Select[*tuple[Any, ...]] | sa.Insert | sa.TextClause) -> None:
        self.query = query

    @functools.cached_property
    def _names(self) -> set[str]:
        # Without `column_keys`, an insert would ask for a value for every column.
        return set(self.query.compile(dialect=postgresql.dialect(), column_keys=[]).params or ())  # type: ignore[no-untyped-call]

    def _wanted(self, values: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in values.items() if name in self._names}

    def run(self, **values: Any) -> list[Any]:
        """Return its rows as tuples. A selected model comes as an object, or as None from an outer join."""
        db.session.flush()
        if isinstance(self.query, sa.Select):
            return [tuple(row) for row in db.session.execute(self.query, self._wanted(values))]
        return self.run_on(db.session.connection(), values)

    def run_on(self, connection: sa.Connection, values: dict[str, Any]) -> list[Any]:
        """Run it past the session, so that a selected model comes as its columns."""
        result = connection.execute(self.query, self._wanted(values))
        return [tuple(row) for row in result] if result.returns_rows else []

    def send(self, connection: sa.Connection, values: dict[str, Any]) -> list[Any]:
        """Do the same as `run_on`."""
        return self.run_on(connection, values)


def made(model: type[Row], values: dict[str, Any]) -> Row:
    """Return an object that holds these values as if it had been loaded, and is in no session yet."""
    row, mapped = model(), sa.inspect(model).attrs
    for name, value in values.items():
        (set_committed_value if name in mapped else setattr)(row, name, value)
    return row


def at_hand(model: type[Row], row_id: uuid.UUID) -> Row:
    """Do the same as `Session.get_one`."""
    return db.session.get_one(model, row_id)


def adopt(row: Row) -> Row:
    """Put an object in the session as one that is stored already, just as it is."""
    make_transient_to_detached(row)
    db.session.add(row)
    return row


def entering(query: sa.Select[*tuple[Any, ...]], tenant_id: Any, actor_id: Any) -> Statement:
    """Do the same as `scope.that_sets_scope`."""
    return Statement(scope.that_sets_scope(query, tenant_id, actor_id))


def run_entering(statement: Statement, source: scope.ChangeSource, **values: Any) -> list[tuple[Any, ...]]:
    """Do the same as `scope.look_up_and_set`."""
    assert isinstance(statement.query, sa.Select)
    return scope.look_up_and_set(statement.query, source, **values)
