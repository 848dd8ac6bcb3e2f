"""Record what is done to a submission, and define the events by which other packages hear of it."""

import itertools
from collections.abc import Callable, Collection, Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.submissions.models import Act, HistoryRecord, Submission

CREATED = Event("submission.created")
SUBMITTED = Event("submission.submitted")
RECORDED = Event("submission.recorded")
"""Has the `entry_id` too. Tests cause none of these events."""

DECISIONS = (Act.APPROVED, Act.REJECTED, Act.CHANGES_REQUESTED)


def has_purpose(purpose: str) -> Callable[..., bool]:
    """Return a test, for a listener's `only_if`, of whether a submission's form has this purpose."""

    def holds(submission_id: UUID, **_: UUID) -> bool:
        return db.session.get_one(Submission, submission_id).questionnaire.definition.purpose == purpose

    return holds


def record(submission: Submission, act: Act, section: str | None = None, **details: Any) -> None:
    """Add an entry to the submission's history, in the name of whoever is acting, and emit RECORDED."""
    entry = HistoryRecord(
        submission_id=submission.id, act=act, section=section, by_id=scope.current().actor_id, **details
    )
    store(entry)
    if not submission.anonymous:
        submission.updated_at = now()
    RECORDED.emit(submission_id=submission.id, entry_id=entry.id)


def of(submission: Submission) -> Sequence[HistoryRecord]:
    """Return the submission's history, oldest first, whoever may read it.

    `timeline` filters it for a reader.
    """
    query = sa.select(HistoryRecord).filter_by(submission_id=submission.id).order_by(HistoryRecord.created_at)
    return db.session.scalars(
        query.options(selectinload(HistoryRecord.by), selectinload(HistoryRecord.to))
    ).all()


def overruled_by(submission: Submission, decision: HistoryRecord) -> set[UUID]:
    """Return the ids of the reviewers whose standing decision this one replaced with a different one.

    Several may have made the same decision. One stops standing when the answers are put up for review again.
    """
    earlier = [
        entry
        for entry in of(submission)
        if entry.created_at < decision.created_at
        and entry.section == decision.section
        and entry.act in (*DECISIONS, Act.PENDING, Act.SENT, Act.REFUSED)
    ]
    if not earlier or earlier[-1].act not in DECISIONS or earlier[-1].act is decision.act:
        return set()
    agreeing = itertools.takewhile(lambda entry: entry.act is earlier[-1].act, reversed(earlier))
    return {entry.by_id for entry in agreeing if entry.by_id}


def revision_count(submission: Submission) -> int:
    """Count the times that the submission's answers were changed after they were sent."""
    query = sa.select(sa.func.count(HistoryRecord.id)).filter_by(submission_id=submission.id, act=Act.REVISED)
    return db.session.scalars(query).one()


def erase(submission_ids: Collection[UUID], keys: Collection[str], *, notes: bool = True) -> None:
    """Forget what these answers used to be, and every note, since a note may repeat them."""
    other_changes = HistoryRecord.changes.op("-")(sa.literal(list(keys), sa.ARRAY(sa.Text)))
    update = sa.update(HistoryRecord).where(HistoryRecord.submission_id.in_(submission_ids))
    db.session.execute(update.values(changes=other_changes, note="" if notes else HistoryRecord.note))
