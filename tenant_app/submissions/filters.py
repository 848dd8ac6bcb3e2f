"""Finding submissions by their answers to filterable fields, through typed index rows."""

import datetime as dt
import operator
import uuid
from collections.abc import Collection, Sequence
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.base import IndexValue
from tenant_app.definition.fields.words import Words
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms import policy, versions
from tenant_app.forms.models import Form, keys_marked
from tenant_app.submissions.models import IndexedAnswer, Submission
from tenant_app.tenants.access import Access

_COMPARISONS = {
    "equals": operator.eq,
    "in": operator.eq,
    "contains": operator.eq,
    "greater_than": operator.gt,
    "less_than": operator.lt,
    "at_least": operator.ge,
    "at_most": operator.le,
}


def _cell(value: IndexValue) -> tuple[str, Any]:
    if isinstance(value, str):
        return "text", value.casefold()
    return ("day", value) if isinstance(value, dt.date) else ("number", float(value))


def index(form: Form, submissions: Sequence[Submission]) -> None:
    """Add the index rows of submissions that have none."""
    filterable = keys_marked(form.field_policy, "filterable")
    db.session.add_all(
        IndexedAnswer(submission_id=submission.id, key=key, position=position, **dict([_cell(value)]))
        for submission in submissions
        for key in filterable
        if key in submission.answers
        for position, value in enumerate(
            submission.questionnaire.definition.questions[key].index_values(submission.answers[key])
        )
    )


def forget(submission_ids: Collection[uuid.UUID], keys: Collection[str] | None = None) -> None:
    statement = sa.delete(IndexedAnswer).where(IndexedAnswer.submission_id.in_(submission_ids))
    db.session.execute(statement if keys is None else statement.where(IndexedAnswer.key.in_(keys)))


def offered(access: Access, form: Form) -> dict[str, Question]:
    """Nobody filters by a field that they may not read."""
    version = versions.last_published(form)
    questions = versions.questionnaire(version.id).definition.questions if version else {}
    unreadable = policy.rights(form.field_policy, access.roles).unreadable
    return {
        key: question for key, question in questions.items() if question.filterable and key not in unreadable
    }


def matching(
    access: Access, form: Form, written: Sequence[str], languages: Languages
) -> sa.ColumnElement[bool]:
    """All of these filters, each written `KEY:OP:VALUE`. For `in`, commas divide the values."""
    questions = offered(access, form)
    conditions = []
    for text in written:
        key, op, value = [*text.split(":", 2), "", ""][:3]
        if key not in questions:
            raise Invalid.at("filter", Message("There is no filter on %(key)s.", key=key[:80]))
        try:
            conditions.append(_condition(questions[key], op, value, languages))
        except Unreadable as why:
            raise Invalid.at("filter", why.message) from None
    return sa.and_(sa.true(), *conditions)


def _condition(question: Question, op: str, typed: str, languages: Languages) -> sa.ColumnElement[bool]:
    test = op.removeprefix("not_")
    if op not in (*question.operators, "equals", "not_equals"):
        raise Unreadable(Message("“%(operator)s” does not apply to that kind of question.", operator=op[:80]))
    if op == "failed":
        return Submission.failed_keys.contains([question.key])
    rows = sa.exists().where(IndexedAnswer.submission_id == Submission.id, IndexedAnswer.key == question.key)
    if test == "empty":
        return ~rows if op == "empty" else rows
    if test == "contains" and isinstance(question, Words):
        rows = rows.where(sa.func.strpos(IndexedAnswer.text, typed.casefold()) > 0)
    else:
        answers = [question.parse(one, languages) for one in (typed.split(",") if test == "in" else [typed])]
        cells = [_cell(value) for answer in answers for value in question.index_values(answer)]
        rows = rows.where(
            sa.or_(*(_COMPARISONS[test](getattr(IndexedAnswer, name), value) for name, value in cells))
        )
    return ~rows if op.startswith("not_") else rows
