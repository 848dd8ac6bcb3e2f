"""The few statements that nearly every request runs: compiled once, and handed straight to the driver.

SQLAlchemy takes several times as long to set up each execution as PostgreSQL takes to run one of these.
They still belong to the session's transaction and scope, and what they load is in the session as usual.
"""

import functools
import uuid
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import psycopg
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql.psycopg import PGCompiler_psycopg, PGDialect_psycopg
from sqlalchemy.orm import Mapper, Session
from sqlalchemy.orm.attributes import instance_state, set_committed_value

from tenant_app.core.database import Base, db

Row = TypeVar("Row", bound=Base)
Convert = Callable[[Any], Any]

_DIALECT = PGDialect_psycopg(dbapi=psycopg, paramstyle="numeric_dollar")  # type: ignore[no-untyped-call]


class _Compiler(PGCompiler_psycopg):
    def visit_bindparam(self, bindparam: sa.BindParameter[Any], **options: Any) -> Any:  # type: ignore[override]
        """Constants are written out, so that the one plan can use a partial index."""
        return super().visit_bindparam(bindparam, **options | {"literal_binds": not bindparam.required})  # type: ignore[no-untyped-call]


class _Selected(NamedTuple):
    """One thing that a SELECT names: a value, or a model with its columns."""

    columns: slice
    model: type[Base] | None
    names: tuple[str, ...]


class _Compiled(NamedTuple):
    sql: str
    parameters: Sequence[tuple[str, Convert | None]]
    results: list[tuple[int, Convert]]
    selected: list[_Selected]


class Statement:
    """Takes its values by the names of its `bindparam`s. Python's column defaults are not applied.

    It is prepared unless there is a pooler, so its best plan must be the same for any values.
    """

    def __init__(self, query: sa.Select[*tuple[Any, ...]] | sa.Insert | sa.TextClause) -> None:
        self._query = query

    @functools.cached_property
    def _compiled(self) -> _Compiled:
        query, selected, results = self._query, list[_Selected](), list[tuple[int, Convert]]()
        if isinstance(query, sa.Select):
            query, selected = _spelled_out(query)
            readers = (_typed(one).result_processor(_DIALECT, None) for one in query.selected_columns)
            results = [(at, read) for at, read in enumerate(readers) if read]
        compiled = _Compiler(_DIALECT, query)
        writers = [
            (name, _typed(compiled.binds[name]).bind_processor(_DIALECT))
            for name in compiled.positiontup or ()
        ]
        return _Compiled(compiled.string.strip(), writers, results, selected)

    def run(self, **values: Any) -> list[Any]:
        """Its rows, as tuples. A model that it selects comes as an object, or as None from an outer join."""
        session, compiled = db.session(), self._compiled
        session.flush()
        rows = self.run_on(session.connection(), values)
        return [_read(session, compiled, row) for row in rows] if compiled.selected else rows

    def run_on(self, connection: sa.Connection, values: dict[str, Any]) -> list[Any]:
        """Past the session, and so with the rows as the driver gives them."""
        connection.dispatch.before_cursor_execute(connection, None, self._compiled.sql, (), None, False)
        return self.send(connection, values)

    def send(self, connection: sa.Connection, values: dict[str, Any]) -> list[Any]:
        """For the engine's own listeners, which do not hear of it."""
        sql, parameters, *_ = self._compiled
        given = [write(values[name]) if write else values[name] for name, write in parameters]
        pooled = connection.connection
        if not (cursor := pooled.info.get(self)):
            # A cursor remembers how to convert the values and the rows of its last statement.
            cursor = pooled.info[self] = psycopg.RawCursor(pooled.driver_connection)  # type: ignore[arg-type]
        try:
            cursor.execute(sql, given, prepare=True)
            return [] if cursor.rownumber is None else cursor.fetchall()
        except psycopg.Error as error:
            if cursor.connection.broken:
                connection.invalidate(error)
            raise sa.exc.DBAPIError.instance(sql, None, error, psycopg.Error) from error


def _typed(element: sa.ColumnElement[Any]) -> sa.types.TypeEngine[Any]:
    return element.type.dialect_impl(_DIALECT)


def _spelled_out(query: sa.Select[*tuple[Any, ...]]) -> tuple[sa.Select[*tuple[Any, ...]], list[_Selected]]:
    columns, selected = list[Any](), []
    for described in query.column_descriptions:
        start, thing = len(columns), described["expr"]
        if isinstance(mapper := sa.inspect(thing), Mapper):
            names = tuple(one.key for one in mapper.column_attrs if not one.deferred)
            columns += [getattr(thing, name) for name in names]
            selected.append(_Selected(slice(start, len(columns)), thing, names))
        else:
            columns.append(thing)
            selected.append(_Selected(slice(start, start + 1), None, ()))
    return query.with_only_columns(*columns, maintain_column_froms=True), selected


def _read(session: Session, compiled: _Compiled, raw: Sequence[Any]) -> tuple[Any, ...]:
    row = list(raw)
    for at, convert in compiled.results:
        row[at] = convert(row[at])
    return tuple(
        _loaded(session, model, dict(zip(names, row[columns], strict=True))) if model else row[columns.start]
        for columns, model, names in compiled.selected
    )


def _loaded(session: Session, model: type[Row], values: dict[str, Any]) -> Row | None:
    """As after any query, an object that the session has already keeps what it holds."""
    if values["id"] is None:
        return None
    known: Row | None = session.identity_map.get((model, (values["id"],), None))
    if known is None:
        return adopt(made(model, values))
    for name in instance_state(known).expired_attributes & values.keys():
        set_committed_value(known, name, values[name])
    return known


def made(model: type[Row], values: dict[str, Any]) -> Row:
    """An object that holds these columns and relationships as if it had been loaded, in no session yet."""
    row: Row = model.__mapper__.class_manager.new_instance()
    vars(row).update(values)
    return row


def at_hand(model: type[Row], row_id: uuid.UUID) -> Row:
    """As `Session.get_one`, but quicker for a row that the session nearly always has."""
    session = db.session()
    known: Row | None = session.identity_map.get((model, (row_id,), None))
    return known or session.get_one(model, row_id)


def adopt(row: Row) -> Row:
    """Put an object in the session as one that is stored, just as it now is."""
    session, state = db.session(), instance_state(row)
    if state.modified:
        state._commit_all(state.dict)
    state.key, state.session_id = (type(row), (state.dict["id"],), None), session.hash_key
    session.identity_map.add(state)
    return row
