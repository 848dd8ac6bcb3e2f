"""What a step in the builder would do to answers that already exist."""

from typing import NamedTuple

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Text
from tenant_app.definition.ties import Tie
from tenant_app.forms import policy
from tenant_app.forms.models import Form
from tenant_app.submissions import holds
from tenant_app.submissions.expiry import Retention
from tenant_app.submissions.models import IS_REAL, IS_RESULT, Submission


def _count(form: Form, *conditions: sa.ColumnElement[bool]) -> int:
    query = sa.select(sa.func.count(Submission.id)).where(Submission.form_id == form.id, *conditions)
    return db.session.scalars(query).one()


def submitted(form: Form) -> int:
    return _count(form, IS_RESULT)


def started(form: Form) -> int:
    return _count(form, IS_REAL, ~IS_RESULT)


def answered(form: Form, key: str) -> int:
    return _count(form, IS_RESULT, Submission.answers.has_key(key))


def newly_overdue(form: Form, definition: Definition) -> int:
    """How many more submissions would be anonymized or deleted the night after this was published."""
    was, becomes = Retention.of(form), Retention.if_published(form, definition)
    touched = sa.or_(becomes.to_delete, sa.and_(becomes.to_anonymize, was.to_anonymize.is_not(True)))
    return _count(form, touched, was.to_delete.is_not(True), ~holds.IS_HELD)


class Retying(NamedTuple):
    label: Text
    old: Tie | None
    new: Tie | None
    submissions: int


def retyings(form: Form, definition: Definition) -> list[Retying]:
    changed = policy.retied(form.field_policy, definition) if form.first_submitted_at else {}
    return [
        Retying(
            definition.questions[key].label,
            *ties,
            _count(form, IS_RESULT, Submission.answers.has_key(key) | Submission.tied.has_key(key)),
        )
        for key, ties in changed.items()
    ]
