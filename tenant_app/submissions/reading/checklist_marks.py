"""Read and erase a shared checklist's marks. A mark is one answer that one person gave, with its time."""

import uuid
from collections.abc import Collection, Iterator
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.submissions.models import AnswerMark, Submission


def of(submission: Submission) -> dict[str, list[AnswerMark]]:
    """Return the marks by key, the latest first. Those on a table's cells are all under its key."""
    found: dict[str, list[AnswerMark]] = {}
    for mark in submission.marks if submission.shared else ():
        found.setdefault(mark.key, []).append(mark)
    return found


def as_answer(mark: AnswerMark) -> Any:
    """Return a mark's value in the shape of its question's answer. A cell becomes a table of one row."""
    return [{mark.column_key: mark.answer}] if mark.row_id else mark.answer


def every_answer(submission: Submission) -> Iterator[dict[str, Any]]:
    """Yield every answer that anyone gave, as `{key: answer}`, whether or not it stands."""
    for key, given in of(submission).items():
        yield from ({key: as_answer(mark)} for mark in given if mark.answer is not None)


def erase(submission_ids: Collection[uuid.UUID], keys: Collection[str]) -> None:
    db.session.execute(
        sa.delete(AnswerMark).where(AnswerMark.submission_id.in_(submission_ids), AnswerMark.key.in_(keys))
    )
