"""Writes a row for each failing answer, once, and adds later corrections to it.

Actions, notices, dashboards and the binder read these rows. They never judge today's answers again.
"""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sqlalchemy as sa

from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.definition import follow_ups
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.table import Table
from tenant_app.submissions import table_rows
from tenant_app.submissions.answer_paths import AnswerPath
from tenant_app.submissions.models import Failure, Submission

TYPO_WINDOW = dt.timedelta(minutes=1)
"""A checklist saves as people type. For this long, whoever gave a failing answer can take it back."""

STOOD = Event("failure.stood")
"""A failure in an unfinished checklist has reached the end of its `TYPO_WINDOW`. Has the `failure_id`."""

ON_RAISED: list[Callable[[Submission, Sequence[Failure]], None]] = []
"""Called with a submission's new failures, in the transaction that writes them. Not on anonymous forms."""
ON_WITHDRAWN: list[Callable[[Failure], None]] = []
"""Called before a failure is deleted as a typo."""

Items = Mapping[AnswerPath, Any]


class Credit(NamedTuple):
    """Who gave an answer, and when."""

    by_id: uuid.UUID | None
    at: dt.datetime


@dataclass(frozen=True)
class Given:
    """One answer that was just given to a shared checklist, whether or not it is the one that stands."""

    path: AnswerPath
    credit: Credit
    beside: Items
    """The items as its author had them, among them this one, its note and the rest of its row."""


def asked_at(submission: Submission, path: AnswerPath) -> Question:
    """Return the question that an item answers. For a cell, that is its column."""
    question = submission.questionnaire.definition.questions[path.key]
    return question.column(path.column_key) if isinstance(question, Table) else question


def record(
    submission: Submission,
    credit_of: Callable[[AnswerPath], Credit],
    given: Sequence[Given] = (),
    *,
    are_new_readings: bool = False,
) -> None:
    """Bring the submission's failures up to date with its answers. Calling it again changes nothing.

    A failing answer that replaces another is a correction of that failure, unless `are_new_readings`.
    """
    questionnaire = submission.questionnaire
    if submission.tested_as or not questionnaire.logic.failures:
        return
    # An unfinished checklist holds what was typed: hidden answers too, and no calculated ones.
    answers = (
        submission.answers if submission.submitted_at else questionnaire.logic.run(submission.answers)[0]
    )
    items = table_rows.by_path(submission, answers)
    known: dict[AnswerPath, list[Failure]] = defaultdict(list)
    for failure in submission.failure_rows:
        known[failure.path].append(failure)

    new = []

    def add(path: AnswerPath, credit: Credit, beside: Items) -> None:
        if not _was_raised_for_its_task(submission, path, beside[path]):
            new.append(_made(submission, path, credit, beside))
            known[path] = sorted([*known[path], new[-1]], key=lambda failure: failure.at)

    for one in given:
        value = one.beside.get(one.path)
        is_known = any(failure.value == value and not failure.corrected_at for failure in known[one.path])
        if asked_at(submission, one.path).fails(value) and not is_known:
            add(one.path, one.credit, one.beside)
    for path, value in items.items():
        is_fallible = path.key in questionnaire.logic.failures
        if is_fallible and (asked := asked_at(submission, path)).fails(value):
            is_known = any(failure.value == value and not failure.corrected_at for failure in known[path])
            was = known[path][-1].latest_value if known[path] else None
            if not is_known and was != value and (are_new_readings or not asked.fails(was)):
                add(path, credit_of(path), items)
    for path, failures in known.items():
        for failure in failures:
            _follow(submission, failure, items, credit_of(path), is_latest=failure is failures[-1])
    _raise(submission, new)


def _made(submission: Submission, path: AnswerPath, credit: Credit, items: Items) -> Failure:
    failure = Failure(
        submission_id=submission.id,
        workspace_id=submission.workspace_id,
        version_id=submission.version_id,
        **path._asdict(),
        value=items[path],
        limits=asked_at(submission, path).passing_limits(),
        by_id=credit.by_id,
        at=credit.at,
        business_day=submission.workspace.business_day(credit.at),
        # The time of its insert would give away when an anonymous form was answered.
        created_at=credit.at if submission.anonymous else now(),
        note="",
        photos=[],
        row_cells={},
    )
    _describe(failure, items, may_replace=True)
    return failure


def _describe(failure: Failure, items: Items, *, may_replace: bool) -> None:
    """Copy its note, its photos and the rest of its row, all of which may be typed after the reading."""
    note, photos = (items.get(AnswerPath(follow_ups.key_of(failure.key, kind))) for kind in ("note", "photo"))
    if note and (may_replace or not failure.note):
        failure.note = note
    if photos and (may_replace or not failure.photos):
        failure.photos = photos
    cells = {
        path.column_key: cell
        for path, cell in items.items()
        if failure.row_id and path[:2] == failure.path[:2] and path != failure.path
    }
    failure.row_cells = failure.row_cells | cells if may_replace else cells | failure.row_cells
    row_ids = list(dict.fromkeys(path.row_id for path in items if path.key == failure.key))
    if failure.row_id and failure.row_id in row_ids:
        failure.row = row_ids.index(failure.row_id) + 1


def _follow(
    submission: Submission, failure: Failure, items: Items, credit: Credit, *, is_latest: bool
) -> None:
    """Add a correction if the answer is no longer the one that failed."""
    if failure.version_id != submission.version_id and not _is_asked_alike(submission, failure):
        return
    value = items.get(failure.path)
    # An earlier failure keeps the correction that ended it. One that lost to a later answer may be the
    # latest failure all the same.
    if value != failure.latest_value and (is_latest or not failure.corrected_at):
        if credit.at >= failure.at:
            failure.corrected_to, failure.corrected_by_id, failure.corrected_at = value, *credit
    elif not failure.corrected_at:
        _describe(failure, items, may_replace=not submission.submitted_at and _is_own(submission, failure))


def _is_asked_alike(submission: Submission, failure: Failure) -> bool:
    """After a profile has moved to a newer version, only a like question's answer corrects a failure."""
    question = submission.questionnaire.definition.questions.get(failure.key)
    return question is not None and question == failure.question


def _is_own(submission: Submission, failure: Failure) -> bool:
    """Whether the last word on its note and its row was its author's. A colleague's is about their own."""
    note = AnswerPath(follow_ups.key_of(failure.key, "note"))
    latest = next((mark for mark in submission.marks if mark.path == note), None)
    return latest is None or latest.by_id == failure.by_id


def _was_raised_for_its_task(submission: Submission, path: AnswerPath, value: Any) -> bool:
    """A form that is kept apart from its task's checklist may repeat an answer that failed there already."""
    if submission.shared or not submission.task_id:
        return False
    query = sa.select(Failure.value).filter_by(**path._asdict()).join(Failure.submission)
    there = sa.and_(
        Submission.shared, Submission.task_id == submission.task_id, Submission.deleted_at.is_(None)
    )
    return value in db.session.scalars(query.where(there)).all()


def _raise(submission: Submission, new: Sequence[Failure]) -> None:
    if not new:
        return
    store(*new)
    db.session.expire(submission, ["failure_rows"])
    for failure in () if submission.submitted_at else new:
        STOOD.emit(delay=TYPO_WINDOW, failure_id=failure.id)
    for react in () if submission.anonymous else ON_RAISED:
        react(submission, new)


def withdraw_typo(submission: Submission, path: AnswerPath, value: Any, mended: Credit) -> bool:
    """Delete the failure of an answer that its author has replaced in time, with all that it set off.

    Returns False if the answer has a failure that must stay, since its notices may have left.
    """
    for failure in submission.failure_rows:
        if (failure.path, failure.value, failure.by_id) != (
            path,
            value,
            mended.by_id,
        ) or failure.corrected_at:
            continue
        if mended.at - failure.at > TYPO_WINDOW or now() - failure.created_at > TYPO_WINDOW:
            return False
        for react in ON_WITHDRAWN:
            react(failure)
        db.session.delete(failure)
        db.session.flush()
        db.session.expire(submission, ["failure_rows"])
    return True


def erase(submission_ids: Collection[uuid.UUID], keys: Collection[str]) -> None:
    """Delete the failures of these answers. Where a note or a photo is among them, the rest lose theirs."""
    theirs = Failure.submission_id.in_(submission_ids)
    db.session.execute(sa.delete(Failure).where(theirs, Failure.key.in_(keys)))
    for kind, emptied in (("note", {"note": ""}), ("photo", {"photos": []})):
        if sources := [follow_ups.source_of(key) for key in keys if key.endswith(f"-{kind}")]:
            db.session.execute(sa.update(Failure).where(theirs, Failure.key.in_(sources)).values(emptied))
    for submission_id in submission_ids:
        db.session.expire(db.session.get_one(Submission, submission_id), ["failure_rows"])
