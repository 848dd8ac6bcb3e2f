"""Place and look up legal holds, which stop submissions from being anonymized or deleted.

A hold is on one submission, or on a person. Then it covers every submission by them or about them.
"""

import uuid
from collections.abc import Collection, Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONPATH
from sqlalchemy.orm import aliased

from tenant_app.core.data_inventory import DataSubject
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition.messages import Message
from tenant_app.definition.text import single_line
from tenant_app.directory.models import Person
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import LegalHold, Submission

LONGEST_REASON = 200


class UnderLegalHold(Conflict):
    """A legal hold forbids the erasure."""

    code = "LEGAL_HOLD"
    message = Message("This submission is under a legal hold.")


# A member has a record in each workspace, and a hold on one of them is on all.
_Record, _Sibling = aliased(Person), aliased(Person)
HELD_USERS: sa.CompoundSelect[Any] = sa.union(
    sa.select(LegalHold.user_id).where(LegalHold.user_id.is_not(None)),
    sa.select(_Record.user_id)
    .join(LegalHold, LegalHold.person_id == _Record.id)
    .where(_Record.user_id.is_not(None)),
)
HELD_PEOPLE: sa.CompoundSelect[Any] = sa.union(
    sa.select(LegalHold.person_id).where(LegalHold.person_id.is_not(None)),
    sa.select(_Sibling.id).where(_Sibling.user_id.in_(HELD_USERS)),
)
PICKED_ID = sa.func.jsonb_path_query(Submission.answers, sa.cast("$.*.id", JSONPATH)).op("#>>")(
    sa.text("'{}'")
)
"""The id, as text, of each record or file that a submission's answers have."""
_PICKS = sa.select(PICKED_ID.label("id")).correlate(Submission).subquery()
_HELD = HELD_PEOPLE.subquery()
IS_HELD = sa.or_(
    # A draft has no subject yet.
    sa.and_(
        Submission.submitted_at.is_(None),
        sa.exists().where(_PICKS.c.id.in_(sa.select(sa.cast(_HELD.c[0], sa.Text)))),
    ),
    Submission.id.in_(sa.select(LegalHold.submission_id).where(LegalHold.submission_id.is_not(None))),
    Submission.subject_id.in_(HELD_PEOPLE),
    Submission.author_id.in_(HELD_USERS),
).is_(True)


def held_ids() -> sa.Select[uuid.UUID]:
    return sa.select(Submission.id).where(IS_HELD).correlate(None)


def lock_erasures() -> None:
    """Take the tenant's lock on erasures and new holds, so that no erasure misses a hold being placed."""
    name = f"erasure {scope.current().tenant_id}"
    db.session.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(name))))


def held_among(submission_ids: Collection[uuid.UUID]) -> set[uuid.UUID]:
    """Return those of these submission ids that are under a hold."""
    return set(db.session.scalars(sa.select(Submission.id).where(Submission.id.in_(submission_ids), IS_HELD)))


def on_submission(submission: Submission) -> LegalHold | None:
    return db.session.scalar(sa.select(LegalHold).filter_by(submission_id=submission.id))


def covers_person(someone: DataSubject) -> sa.ColumnElement[bool]:
    """Match the holds on this person."""
    return sa.or_(LegalHold.person_id.in_(someone.person_ids), someone.is_user(LegalHold.user_id))


def on_person(someone: DataSubject) -> LegalHold | None:
    return db.session.scalars(sa.select(LegalHold).where(covers_person(someone))).first()


def listing() -> Sequence[LegalHold]:
    return db.session.scalars(sa.select(LegalHold).order_by(LegalHold.created_at.desc())).all()


def place(access: Access, on: Submission | DataSubject, reason: str) -> LegalHold:
    """Put a submission or a person under a hold. If there is one already, change its reason."""
    if not 0 < len(reason := single_line(reason)) <= LONGEST_REASON:
        raise Invalid.at("reason", Message("Use 1 to %(limit)s characters.", limit=LONGEST_REASON))
    lock_erasures()
    if isinstance(on, Submission):
        hold = on_submission(on) or LegalHold(submission_id=on.id)
    else:
        hold = on_person(on) or LegalHold(user_id=on.user_id, person_id=on.record_id)
    hold.reason, hold.by_id = reason, access.user.id
    store(hold)
    return hold


def move_to_merged_person(gone: Person, kept: Person) -> None:
    """Move a person's holds to the record that theirs was merged into."""
    db.session.execute(sa.update(LegalHold).filter_by(person_id=gone.id).values(person_id=kept.id))
