"""Taking values out of the change log, and noting that they were erased."""

import enum
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from tenant_app.accounts.models import ApiToken, Identity, User
from tenant_app.audit.models import Change, ChangedValue, Erased
from tenant_app.core import scope
from tenant_app.core.database import db


class Reason(enum.StrEnum):
    RETENTION = "retention"
    REQUEST = "request"
    PERSON = "person"


def forget_values(row_ids: Collection[uuid.UUID], fields: Collection[str]) -> None:
    """Erase what these fields of these rows ever held. The log still says that they changed."""
    _forget(Change.row_id.in_(row_ids), ChangedValue.field.in_(fields))


def forget_answers(submission_ids: Collection[uuid.UUID], *, but: Collection[str]) -> None:
    """Of every question but these, and so also of those that an earlier version of a profile asked."""
    kept = [f"answers.{key}" for key in but]
    is_answer = sa.and_(ChangedValue.field.startswith("answers."), ChangedValue.field.not_in(kept))
    _forget(Change.row_id.in_(submission_ids), is_answer)


def forget_rows(row_ids: Collection[uuid.UUID]) -> None:
    """All that these rows and their parts ever held, but for when they went to the trash."""
    for column in (Change.row_id, Change.part_of_id):
        _forget(column.in_(row_ids), ChangedValue.field != "deleted_at")


def forget_mentions(texts: Collection[str], *, but: sa.Select[uuid.UUID]) -> None:
    """Every value that is one of these or has one as a member, but for those of some rows."""
    both = sa.func.lower(sa.func.concat(ChangedValue.old, ChangedValue.new))
    _forget(
        Change.row_id.not_in(but),
        sa.or_(sa.false(), *(sa.func.strpos(both, f'"{text}"') > 0 for text in texts)),
    )


def _forget(changes: sa.ColumnElement[bool], values: sa.ColumnElement[bool]) -> None:
    db.session.flush()  # The change that erases them in the rows themselves records them one last time.
    theirs = ChangedValue.change_id.in_(sa.select(Change.id).where(changes))
    db.session.execute(
        sa.delete(ChangedValue).where(theirs, values).execution_options(synchronize_session=False)
    )


def record(erased: Mapping[uuid.UUID, Collection[str]], reason: Reason) -> None:
    """One entry for each erased answer of each submission."""
    rows = [
        {"id": str(one), "field": f"answers.{key}"} for one, keys in erased.items() for key in sorted(keys)
    ]
    if rows:
        db.session.execute(sa.select(sa.func.log_erasure(sa.literal(rows, JSONB), reason.value)))


def former_id(stand_in_id: uuid.UUID) -> uuid.UUID | None:
    return db.session.scalar(sa.select(Erased.user_id).filter_by(stand_in_id=stand_in_id))


def delete_users(user_ids: Collection[uuid.UUID]) -> int:
    """Those whom nothing in any tenant points at, with their credentials. Returns how many."""
    gone = []
    with scope.across_tenants("users and their log belong to no tenant"):
        for user_id in user_ids:
            parts = (sa.select(model.id).filter_by(user_id=user_id) for model in (Identity, ApiToken))
            theirs = db.session.scalars(sa.union_all(*parts)).all()
            with suppress(sa.exc.IntegrityError), db.session.begin_nested():
                db.session.execute(sa.delete(User).filter_by(id=user_id))
                forget_rows([user_id, *theirs])
                gone.append(user_id)
    return len(gone)
