"""Whose rows a statement may touch, and in whose name.

Before any statement runs, its transaction drops to a role that owns nothing and is told the tenant and
the actor. Row-level security does the rest: with no tenant set, there are no rows.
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

from tenant_app.core import batches
from tenant_app.core.database import db
from tenant_app.core.statements import Statement

SYSTEM_TENANT = uuid.UUID(int=1)
APP_ROLE = "sidework_app"

Source = Literal["page", "api", "system"]


@dataclasses.dataclass(frozen=True)
class Scope:
    tenant_id: uuid.UUID | None = None
    actor_id: uuid.UUID | None = None
    source: Source = "system"
    role: str = APP_ROLE


class Change(TypedDict, total=False):
    tenant_id: uuid.UUID | None
    actor_id: uuid.UUID | None
    source: Source


_NOBODY = Scope()


def current() -> Scope:
    scope: Scope = getattr(g, "scope", _NOBODY)
    return scope


def enter(**change: Unpack[Change]) -> None:
    """Change the scope for the rest of this request or job."""
    db.session.flush()
    g.scope = dataclasses.replace(current(), **change)


def within(**change: Unpack[Change]) -> AbstractContextManager[None]:
    """Change the scope for a block."""
    return _using(dataclasses.replace(current(), role=APP_ROLE, **change))


def across_tenants(reason: str) -> AbstractContextManager[None]:
    """The one door past row-level security, for look-ups that come before a tenant is known.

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
    """For tables under a tenant's policy. A new row belongs to the tenant in scope."""

    tenant_id: Mapped[uuid.UUID] = mapped_column(
        sa.ForeignKey("tenants.id", ondelete="CASCADE"), default=lambda: current().tenant_id, sort_order=-2
    )


def referable() -> sa.UniqueConstraint:
    """Lets other tenant tables point here with `refers`."""
    return sa.UniqueConstraint("tenant_id", "id")


def refers(column: str, table: str, ondelete: str | None = None) -> sa.ForeignKeyConstraint:
    """A foreign key that cannot cross tenants. A plain one could, since its check ignores policies."""
    return sa.ForeignKeyConstraint(
        ["tenant_id", column], [f"{table}.tenant_id", f"{table}.id"], ondelete=ondelete
    )


def _setting(role: Any, tenant_id: Any, actor_id: Any) -> sa.ColumnElement[Any]:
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


def entering(query: sa.Select[*tuple[Any, ...]], tenant_id: Any, actor_id: Any) -> Statement:
    """A look-up across tenants that also sets the scope which it finds, and so saves a round trip."""
    ids = sa.cast(tenant_id, sa.Text), sa.cast(actor_id, sa.Text)
    return Statement(query.add_columns(_setting(APP_ROLE, *ids)))


def run_entering(statement: Statement, source: Source, **values: Any) -> list[tuple[Any, ...]]:
    """Its rows. Unless the caller then does `enter` that scope, the next statement sets the current one."""
    if rows := statement.run(source=source, **values):
        tenant_id, actor_id, *_ = rows[-1][-1]
        db.session.connection().info["scope"] = Scope(uuid.UUID(tenant_id), uuid.UUID(actor_id), source)
    return [row[:-1] for row in rows]


_APPLY = Statement(sa.select(_setting(*map(sa.bindparam, ("role", "tenant_id", "actor_id")))))
_AS_CONNECTED = Scope(role="none")


def _begin(connection: sa.Connection) -> None:
    connection.info["scope"] = _AS_CONNECTED


def _apply(connection: sa.Connection, _cursor: Any, statement: str, *_: Any) -> None:
    scope, applied = current(), connection.info.get("scope")
    if statement.startswith("ROLLBACK TO"):
        connection.info.pop("scope", None)
    # A look-up across tenants needs neither tenant nor actor, and most requests begin with one.
    elif applied != scope and not (
        applied is _AS_CONNECTED and scope.role == "none" and statement.startswith("SELECT")
    ):
        connection.info["scope"] = scope
        _APPLY.run_on(connection, {name: str(value or "") for name, value in vars(scope).items()})


def init_app(app: Flask) -> None:
    with app.app_context():
        batches.listen_to(db.engine)
        sa.event.listen(db.engine, "begin", _begin)
        sa.event.listen(db.engine, "before_cursor_execute", _apply)
