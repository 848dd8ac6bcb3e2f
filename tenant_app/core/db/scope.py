"""Keeps tenants apart, by telling PostgreSQL which tenant and user each statement runs for.

Before any statement runs, its transaction drops to a role that owns nothing and is told the tenant and the
acting user. Row-level security does the rest: with no tenant set, there are no rows. Use `enter` or `within`
to set the scope, and `across_tenants` to bypass it.
"""

import dataclasses
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Literal, TypedDict, Unpack

import sqlalchemy as sa
from flask import Flask, g
from sqlalchemy.dialects.postgresql import array
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import db, prepared

SYSTEM_TENANT = uuid.UUID(int=1)
"""The tenant that holds what belongs to the whole installation, such as the starters."""
APP_ROLE = "sidework_app"
OPTION = "scope"
"""This execution option runs one statement in the given scope, in place of the current one."""
_APPLIED = "scope"
"""A connection's `info` keeps under this key the scope that its transaction was last told."""

ChangeSource = Literal["page", "api", "system"]


@dataclasses.dataclass(frozen=True)
class Scope:
    """Says whose rows a statement may touch, and whom the change log credits for it."""

    tenant_id: uuid.UUID | None = None
    actor_id: uuid.UUID | None = None
    source: ChangeSource = "system"
    role: str = APP_ROLE
    """The PostgreSQL role. "none" is the user that connected, who owns the tables and bypasses the policies.
    """


class ScopeChange(TypedDict, total=False):
    """The parts of a scope that `enter` and `within` can change."""

    tenant_id: uuid.UUID | None
    actor_id: uuid.UUID | None
    source: ChangeSource


_NOBODY = Scope()


def current() -> Scope:
    """Return the scope of this request or job. Until one is entered, it has no tenant."""
    scope: Scope = getattr(g, "scope", _NOBODY)
    return scope


def enter(**change: Unpack[ScopeChange]) -> None:
    """Change the scope for the rest of this request or job."""
    db.session.flush()
    g.scope = dataclasses.replace(current(), **change)


def within(**change: Unpack[ScopeChange]) -> AbstractContextManager[None]:
    """Change the scope for a block."""
    return _using(dataclasses.replace(current(), role=APP_ROLE, **change))


def across_tenants(reason: str) -> AbstractContextManager[None]:
    """Bypass row-level security for a block, for look-ups that come before a tenant is known.

    The reason is for whoever searches for the uses of this function.
    """
    return _using(dataclasses.replace(current(), role="none"))


@contextmanager
def _using(scope: Scope) -> Iterator[None]:
    # Pending writes are flushed at both ends, so that each runs in the scope where it was made.
    db.session.flush()
    outer, g.scope = current(), scope
    try:
        yield
        db.session.flush()
    finally:
        g.scope = outer


class Tenanted:
    """A mixin for tables whose rows belong to a tenant. A new row gets the tenant in scope."""

    tenant_id: Mapped[uuid.UUID] = mapped_column(
        sa.ForeignKey("tenants.id", ondelete="CASCADE"), default=lambda: current().tenant_id, sort_order=-2
    )


def tenant_unique_key() -> sa.UniqueConstraint:
    """Return the unique constraint that a table needs before `tenant_foreign_key` can point at it."""
    return sa.UniqueConstraint("tenant_id", "id")


def tenant_foreign_key(column: str, table: str, ondelete: str | None = None) -> sa.ForeignKeyConstraint:
    """Return a foreign key that cannot cross tenants. A plain one could, since its check ignores policies."""
    return sa.ForeignKeyConstraint(
        ["tenant_id", column], [f"{table}.tenant_id", f"{table}.id"], ondelete=ondelete
    )


def _set_config_calls(role: Any, tenant_id: Any, actor_id: Any) -> sa.ColumnElement[Any]:
    """Return an SQL expression that applies a scope until the end of the transaction."""
    wanted = {
        "sidework.tenant": tenant_id,
        "sidework.actor": actor_id,
        "sidework.source": sa.bindparam("source"),
        "role": role,
        # These two cost a page more than they save, and take cores from other tenants.
        "jit": "off",
        "max_parallel_workers_per_gather": "0",
    }
    return array([sa.func.set_config(name, value, True, type_=sa.Text) for name, value in wanted.items()])


def that_sets_scope(
    query: sa.Select[*tuple[Any, ...]], tenant_id: Any, actor_id: Any
) -> sa.Select[*tuple[Any, ...]]:
    """Make a look-up across tenants also set the scope that it finds, which saves a statement.

    Run it only with `look_up_and_set`.
    """
    ids = sa.cast(tenant_id, sa.Text), sa.cast(actor_id, sa.Text)
    return prepared(query.add_columns(_set_config_calls(APP_ROLE, *ids)))


def look_up_and_set(
    query: sa.Select[*tuple[Any, ...]], source: ChangeSource, **values: Any
) -> list[tuple[Any, ...]]:
    """Return the rows of a query from `that_sets_scope`, and remember which scope it has set.

    Unless the caller goes on to `enter` that scope, the next statement sets the current one again.
    """
    if rows := db.session.execute(query, {"source": source, **values}).all():
        tenant_id, actor_id, *_ = rows[-1][-1]
        db.session.connection().info[_APPLIED] = Scope(uuid.UUID(tenant_id), uuid.UUID(actor_id), source)
    return [row[:-1] for row in rows]


_APPLY = prepared(sa.select(_set_config_calls(*map(sa.bindparam, ("role", "tenant_id", "actor_id")))))
_AS_CONNECTED = Scope(role="none")


def _begin(connection: sa.Connection) -> None:
    connection.info[_APPLIED] = _AS_CONNECTED


def _apply(
    connection: sa.Connection, _cursor: Any, statement: str, _values: Any, context: Any, _many: bool
) -> None:
    """Tell the transaction the scope of the statement that is about to run, if it has another."""
    if statement.startswith("ROLLBACK TO"):
        connection.info.pop(_APPLIED, None)  # The savepoint brings back the settings that it began with.
        return
    scope, applied = context.execution_options.get(OPTION) or current(), connection.info.get(_APPLIED)
    # A look-up across tenants needs neither tenant nor actor, and most requests begin with one.
    is_first_look_up = applied is _AS_CONNECTED and scope.role == "none" and statement.startswith("SELECT")
    if applied != scope and not is_first_look_up:
        connection.info[_APPLIED] = scope  # First, since the statement below comes through here too.
        settings = {name: str(value or "") for name, value in vars(scope).items()}
        connection.execute(_APPLY, settings, execution_options={OPTION: scope}).close()


def init_app(app: Flask) -> None:
    with app.app_context():
        sa.event.listen(db.engine, "begin", _begin)
        sa.event.listen(db.engine, "before_cursor_execute", _apply)
