"""Count the existing submissions that a change in the builder would affect, in order to warn of it."""

from typing import NamedTuple

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.record_ties import Tie
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Text
from tenant_app.forms import policy
from tenant_app.forms.models import Form
from tenant_app.submissions.erasure import legal_holds
from tenant_app.submissions.erasure.retention_rules import Retention
from tenant_app.submissions.models import IS_REAL, IS_RESULT, IS_SENT, Submission


def _count(form: Form, *conditions: sa.ColumnElement[bool]) -> int:
    query = sa.select(sa.func.count(Submission.id)).where(Submission.form_id == form.id, *conditions)
    return db.session.scalars(query).one()


def count_submitted(form: Form) -> int:
    """Count what has been submitted to the form, in whole or in part, leaving out tests and the trash."""
    return _count(form, IS_SENT, Submission.deleted_at.is_(None))


def count_unsubmitted(form: Form) -> int:
    """Count the drafts that people have started, leaving out tests and the trash."""
    return _count(form, IS_REAL, ~IS_SENT, Submission.deleted_at.is_(None))


def count_answered(form: Form, key: str, *other_keys: str) -> int:
    """Count the complete submissions that have an answer to any of these questions."""
    return _count(form, IS_RESULT, sa.or_(*map(Submission.answers.has_key, (key, *other_keys))))


def count_newly_expired(form: Form, definition: Definition) -> int:
    """Count how many more submissions retention would anonymize or delete once this is published."""
    current, proposed = Retention.of(form), Retention.if_published(form, definition)
    is_affected = sa.or_(
        proposed.to_delete, sa.and_(proposed.to_anonymize, current.to_anonymize.is_not(True))
    )
    return _count(form, is_affected, current.to_delete.is_not(True), ~legal_holds.IS_HELD)


class TieChange(NamedTuple):
    """A question whose tie to a record's column would change, and how many submissions have answered it."""

    label: Text
    old: Tie | None
    new: Tie | None
    submissions: int


def tie_changes(form: Form, definition: Definition) -> list[TieChange]:
    """Return the ties that publishing `definition` would change, or none if the form was never submitted."""
    changed = policy.changed_ties(form.field_policy, definition) if form.first_submitted_at else {}
    return [
        TieChange(
            definition.questions[key].label,
            *ties,
            _count(form, IS_RESULT, Submission.answers.has_key(key) | Submission.tied.has_key(key)),
        )
        for key, ties in changed.items()
    ]
