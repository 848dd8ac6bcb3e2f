"""Detects signs that a log was filled in without checking.

There are three: it was done too fast, its readings have not changed for days, or the device's clock was
wrong. A hint proves nothing, and changes no result.
"""

import datetime as dt
import itertools
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager

from tenant_app.core.db import pagination
from tenant_app.core.db.database import db
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.choices import Check
from tenant_app.definition.fields.numeric import EnteredNumberQuestion
from tenant_app.definition.fields.table import Table
from tenant_app.definition.messages import Message
from tenant_app.forms import policy
from tenant_app.operations.dashboards.models import Hint, Reason
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.inbox.period_filter import Period
from tenant_app.results.summary import charts
from tenant_app.submissions.models import IS_RESULT, Submission
from tenant_app.submissions.reading import submission_queries

SECONDS_A_CHECK = 1
SECONDS_A_READING = 3
FEWEST_ITEMS = 3
SAME_DAYS = 3
SAME_READINGS = 6
"""The fewest unchanged readings in all that make a hint, since a steady cooler can read the same three times.
"""
LOOK_BACK = 200
"""The most submissions that are compared when looking for unchanged readings."""
MAX_CLOCK_OFFSET = dt.timedelta(minutes=10)


def is_a_log(submission: Submission) -> bool:
    """Return whether hints apply to a submission: a checklist or a scored form, from a known author."""
    definition = submission.questionnaire.definition
    return (definition.purpose == "checklist" or definition.scored) and submission.author_id is not None


def detect(submission: Submission) -> Iterator[Hint]:
    """Yield the hints that a submission earns, without storing them."""
    readings, checks = _readings(submission), _count_checks(submission)
    least, taken = len(readings) * SECONDS_A_READING + checks * SECONDS_A_CHECK, submission.seconds_taken
    # A form that is sent section by section is timed only for its first section.
    if (
        taken is not None
        and taken < least
        and len(readings) + checks >= FEWEST_ITEMS
        and not submission.is_staged
    ):
        yield Hint(submission_id=submission.id, reason=Reason.FAST, size=taken, items=len(readings) + checks)
    if days := _days_unchanged(submission, readings):
        yield Hint(submission_id=submission.id, reason=Reason.SAME, size=days)
    if (offset := submission.clock_offset) and abs(offset) > MAX_CLOCK_OFFSET.total_seconds():
        yield Hint(submission_id=submission.id, reason=Reason.CLOCK, size=offset)


def _open_answers(submission: Submission) -> Iterator[tuple[Question, Any]]:
    """Yield each question with its answer, and each table column with its cell, that every reader may see."""
    questions = submission.questionnaire.definition.questions
    restricted = policy.rights(submission.form.field_policy, set()).unreadable
    for key, question in questions.items():
        answer = None if key in restricted else submission.answers.get(key)
        if isinstance(question, Table):
            for row in answer or ():
                yield from ((column, row[column.key]) for column in question.columns if column.key in row)
        elif answer is not None:
            yield question, answer


def _readings(submission: Submission) -> list[tuple[str, Any]]:
    """Return the key and value of each measurement that is a temperature or can fail."""
    measured = (pair for pair in _open_answers(submission) if isinstance(pair[0], EnteredNumberQuestion))
    return [
        (question.key, answer)
        for question, answer in measured
        if question.failure() or question.has_temperature_scale
    ]


def _count_checks(submission: Submission) -> int:
    return sum(isinstance(question, Check) for question, _ in _open_answers(submission))


def _days_unchanged(submission: Submission, readings: list[tuple[str, Any]]) -> int:
    """Count the business days over which every submission of this form here has had these same readings.

    Return 0 if that is too few to be a hint.
    """
    if not readings:
        return 0
    query = sa.select(Submission).filter_by(form_id=submission.form_id, workspace_id=submission.workspace_id)
    query = query.where(IS_RESULT, Submission.submitted_at <= submission.submitted_at).order_by(
        Submission.submitted_at.desc()
    )
    # Nearly always the one before differs, so two are read first.
    for count in (2, LOOK_BACK):
        latest = db.session.scalars(query.limit(count)).all()
        run = list(itertools.takewhile(lambda earlier: _readings(earlier) == readings, latest))
        if len(run) < count:
            break
    days = len({earlier.business_day for earlier in run})
    return days if days >= SAME_DAYS and len(run) * len(readings) >= SAME_READINGS else 0


def reason(hint: Hint) -> Message:
    """Explain a hint in one sentence."""
    if hint.reason is Reason.FAST:
        return Message(
            "%(count)s items were answered in %(time)s.", count=hint.items, time=charts.duration(hint.size)
        )
    if hint.reason is Reason.SAME:
        return Message("The readings have been exactly the same for %(count)s days.", count=hint.size)
    gap = charts.duration(abs(hint.size))
    if hint.size > 0:
        return Message("The device's clock was %(time)s ahead.", time=gap)
    return Message("The device's clock was %(time)s behind.", time=gap)


def visible(access: Access) -> sa.Select[Hint]:
    """Select the hints about submissions that the user may read."""
    query = sa.select(Hint).join(Hint.submission)
    return query.where(submission_queries.is_readable_result(access), Submission.deleted_at.is_(None))


def page(access: Access, period: Period) -> pagination.Page[Hint]:
    about = contains_eager(Hint.submission)
    related = [
        about.selectinload(relation)
        for relation in (Submission.form, Submission.workspace, Submission.author, Submission.subject)
    ]
    query = visible(access).where(period.matching(Submission.workspace_id, Submission.business_day))
    return pagination.newest_first(query.options(*related), Hint.created_at, period.after)
