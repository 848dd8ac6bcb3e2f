"""Counts failing answers for a form's summary and comparison, including those that were corrected later."""

import uuid
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.table import Table
from tenant_app.forms import versions
from tenant_app.submissions.answer_paths import AnswerPath
from tenant_app.submissions.models import Failure, Submission


class FailureTally(NamedTuple):
    """How often one answer failed within one group of submissions."""

    group: Any
    path: AnswerPath
    """The question, or the table and its column. It names no row."""
    asked: Question
    value: Any
    times: int
    is_corrected: bool


def question_in_version(version_id: uuid.UUID, path: AnswerPath) -> Question | None:
    """Return the question or the column as that version asked it, if it did."""
    question = versions.questionnaire(version_id).definition.questions.get(path.key)
    if not path.column_key:
        return question
    columns = question.columns if isinstance(question, Table) else ()
    return next((column for column in columns if column.key == path.column_key), None)


def tally_by_value(
    where: sa.ColumnElement[bool], group: sa.ColumnElement[Any], keys: Collection[str]
) -> Iterator[FailureTally]:
    """Count the failures of these questions, for each failing value and each value of `group`."""
    is_corrected = Failure.corrected_at.is_not(None)
    groups = (
        group.label("part"),
        Failure.version_id,
        Failure.key,
        Failure.column_key,
        Failure.value,
        is_corrected,
    )
    query = sa.select(*groups, sa.func.count()).select_from(Submission).join(Submission.failure_rows)
    for part, version_id, key, column_key, value, corrected, times in db.session.execute(
        query.where(where, Failure.key.in_(keys)).group_by(*groups)
    ):
        path = AnswerPath(key, column_key=column_key)
        if asked := question_in_version(version_id, path):
            yield FailureTally(part, path, asked, value, times, corrected)
    yield from _repeated_failures(where, group, keys)


def _repeated_failures(
    where: sa.ColumnElement[bool], group: sa.ColumnElement[Any], keys: Collection[str]
) -> Iterator[FailureTally]:
    """Count the failing answers that have no `Failure` row.

    Such an answer repeats a failure that is already recorded on its task's checklist.
    """
    failed = sa.func.unnest(Submission.failed_keys).column_valued("failed_key", joins_implicitly=True)
    has_row = (
        sa.exists()
        .where(Failure.submission_id == Submission.id, Failure.key == failed)
        .correlate_except(Failure)
    )
    query = sa.select(
        group,
        Submission.version_id,
        failed,
        Submission.answers.op("->", return_type=Submission.answers.type)(failed),
    )
    for part, version_id, key, answer in db.session.execute(query.where(where, failed.in_(keys), ~has_row)):
        question = question_in_version(version_id, AnswerPath(key))
        if isinstance(question, Table):
            for column in question.columns:
                cells = (row[column.key] for row in answer or () if column.fails(row.get(column.key)))
                path = AnswerPath(key, column_key=column.key)
                yield from (FailureTally(part, path, column, cell, 1, False) for cell in cells)
        elif question and answer is not None:
            yield FailureTally(part, AnswerPath(key), question, answer, 1, False)


def submissions_by_place(
    where: sa.ColumnElement[bool], keys: Collection[str]
) -> list[tuple[uuid.UUID, str, int, int]]:
    """Count the submissions in which each question failed, by workspace.

    Each row has the workspace's id, the key, that count, and how many of those no longer hold the answer.
    """
    recorded = sa.select(Failure.key).where(Failure.submission_id == Submission.id).correlate(Submission)
    standing = sa.select(sa.func.unnest(Submission.failed_keys)).correlate(Submission)
    failed = sa.union(recorded, standing).subquery().lateral()
    removed = sa.func.count().filter(~Submission.answers.has_key(failed.c.key))
    query = sa.select(Submission.workspace_id, failed.c.key, sa.func.count(), removed).join(failed, sa.true())
    query = query.where(where, failed.c.key.in_(keys)).group_by(Submission.workspace_id, failed.c.key)
    return [(place, key, failures, lost) for place, key, failures, lost in db.session.execute(query)]
