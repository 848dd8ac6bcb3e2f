"""Delete rows from the trash for good, except those that other records still need."""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.registry import Hooks, Registry
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.recordkeeping.trash.trash import TRASH_KINDS, TrashKind

KEPT_FOR = dt.timedelta(days=90)

DeletionStep = Callable[[Collection[uuid.UUID]], object]

KEEP_CONDITIONS: dict[str, Hooks[sa.ColumnElement[bool]]] = defaultdict(Hooks)
"""By table, conditions that each keep a row, because other records would be lost or left nameless."""
BEFORE_DELETE: Registry[str, DeletionStep] = Registry("steps before a deletion")
"""By table, a function that is called with the ids of rows just before they are deleted."""


def keep(conditions: Mapping[str, Sequence[sa.ColumnElement[bool]]]) -> None:
    """Keep in the trash each row that meets one of its table's conditions."""
    for table, of_table in conditions.items():
        KEEP_CONDITIONS[table].add(*of_table)


def before_deleting(steps: Mapping[str, DeletionStep]) -> None:
    """Have a table's step called with the ids of its rows, just before they are deleted."""
    for table, step in steps.items():
        BEFORE_DELETE.add(table, step)


def deletable(
    kind: TrashKind, *conditions: sa.ColumnElement[bool], most: int | None = None
) -> Sequence[uuid.UUID]:
    """Return the ids of up to `most` trashed rows that meet the conditions and need not be kept."""
    query = sa.select(kind.model.id).where(kind.model.deleted_at.is_not(None), *conditions)
    query = query.where(*(needed.is_not(True) for needed in KEEP_CONDITIONS[kind.name]))
    return db.session.scalars(query.limit(most)).all()


def delete(kind: TrashKind, *conditions: sa.ColumnElement[bool], most: int | None = None) -> int:
    """Delete the rows that `deletable` finds, with their values in the change log. Return how many."""
    wanted = kind.model.id.in_(deletable(kind, *conditions, most=most))
    # Check again under the lock, since someone may be restoring one of them.
    still_trashed = sa.select(kind.model.id).where(wanted, kind.model.deleted_at.is_not(None))
    if ids := db.session.scalars(still_trashed.with_for_update()).all():
        if deleter := BEFORE_DELETE.get(kind.name):
            deleter(ids)
        db.session.execute(sa.delete(kind.model).where(kind.model.id.in_(ids)))
        log_erasure.forget_rows(ids)
    return len(ids)


def delete_before(instant: dt.datetime, most: int) -> int:
    """Delete up to `most` rows of each kind that were trashed before `instant`. Return how many."""
    return sum(delete(kind, kind.model.deleted_at < instant, most=most) for kind in TRASH_KINDS.values())
