"""Find the answers that name one person, and erase those that have been replaced since."""

import uuid
from collections.abc import Collection
from typing import Any

import sqlalchemy as sa

from tenant_app.core.data_inventory import DataSubject
from tenant_app.core.db.database import db
from tenant_app.definition.text import folded, single_line
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.submissions.models import AnswerMark, HistoryRecord, Submission


def names_person(answer: Any, someone: DataSubject) -> bool:
    """Return whether an answer picks the person from a list, or is just their name, address or number.

    A table never counts: a signature's seal covers it whole, and its other cells are not theirs to lose.
    """
    if isinstance(answer, str):
        return folded(single_line(answer)) in someone.known_as
    if isinstance(answer, list):
        return any(
            names_person(part, someone) for part in answer if not isinstance(part, dict) or "id" in part
        )
    if isinstance(answer, dict) and "id" in answer:
        return answer["id"] in map(str, someone.person_ids)
    return isinstance(answer, dict) and names_person(answer.get("name"), someone)


def keys_naming(submission: Submission, someone: DataSubject) -> set[str]:
    """Return the keys of the answers that name the person, sent or not."""
    return {
        key
        for key, answer in (submission.unread | submission.answers).items()
        if names_person(answer, someone)
    }


def forget_earlier_answers(someone: DataSubject, submission_ids: Collection[uuid.UUID]) -> None:
    """Erase the answers that named the person and have been replaced since."""
    wanted = sa.any_(sa.literal(list(submission_ids), sa.ARRAY(sa.Uuid)))
    for entry in db.session.scalars(
        sa.select(HistoryRecord).where(HistoryRecord.submission_id == wanted, HistoryRecord.changes != {})
    ):
        if naming_keys := {
            key
            for key, pair in entry.changes.items()
            if any(names_person(answer, someone) for answer in pair)
        }:
            entry.changes = {key: pair for key, pair in entry.changes.items() if key not in naming_keys}
            log_erasure.forget_values([entry.submission_id], [f"answers.{key}" for key in naming_keys])
    for mark in db.session.scalars(sa.select(AnswerMark).where(AnswerMark.submission_id == wanted)):
        if names_person(mark.answer, someone):
            db.session.delete(mark)
            log_erasure.forget_values([mark.submission_id], [f"answers.{mark.key}"])
