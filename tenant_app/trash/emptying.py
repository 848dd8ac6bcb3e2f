"""Deleting what is in the trash for good."""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence

import sqlalchemy as sa

from tenant_app.audit import erasure
from tenant_app.core.database import db
from tenant_app.trash.trash import KINDS, Kind

KEPT_FOR = dt.timedelta(days=90)

NEEDED: dict[str, list[sa.ColumnElement[bool]]] = defaultdict(list)
"""By table, the conditions on which a row stays, because other records would be lost or nameless."""
DELETERS: dict[str, Callable[[Collection[uuid.UUID]], object]] = {}
"""By table, for a kind that takes more than deleting its rows."""


def deletable(
    kind: Kind, *conditions: sa.ColumnElement[bool], most: int | None = None
) -> Sequence[uuid.UUID]:
    query = sa.select(kind.model.id).where(kind.model.deleted_at.is_not(None), *conditions)
    query = query.where(*(needed.is_not(True) for needed in NEEDED[kind.name]))
    return db.session.scalars(query.limit(most)).all()


def delete(kind: Kind, *conditions: sa.ColumnElement[bool], most: int | None = None) -> int:
    """Those that meet the conditions and are not needed. Returns how many."""
    wanted = kind.model.id.in_(deletable(kind, *conditions, most=most))
    # Asked again under the lock, since someone may be restoring one.
    still = sa.select(kind.model.id).where(wanted, kind.model.deleted_at.is_not(None))
    if ids := db.session.scalars(still.with_for_update()).all():
        if deleter := DELETERS.get(kind.name):
            deleter(ids)
        db.session.execute(sa.delete(kind.model).where(kind.model.id.in_(ids)))
        erasure.forget_rows(ids)
    return len(ids)


def delete_before(instant: dt.datetime, most: int) -> int:
    return sum(delete(kind, kind.model.deleted_at < instant, most=most) for kind in KINDS.values())
