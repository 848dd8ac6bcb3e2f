"""Select the submissions that are older than their form's retention period, to be anonymized or deleted.

This module only builds the SQL conditions. `answer_erasure` does the removing.
"""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import array

from tenant_app.core.db.database import now
from tenant_app.definition.fields.signature import SignatureField
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.schema import Definition
from tenant_app.forms import policy, versions
from tenant_app.forms.models import Form, keys_marked
from tenant_app.submissions.models import (
    IS_REAL,
    AnswerMark,
    Attachment,
    Failure,
    HistoryRecord,
    Status,
    Submission,
)


def erasable_keys(definition: Definition, personal: Collection[str]) -> frozenset[str]:
    """Return the keys that anonymizing erases: the personal answers, and every signature and file."""
    kinds = (SignatureField, Uploads)
    return frozenset(
        {*personal, *(key for key, question in definition.questions.items() if isinstance(question, kinds))}
    )


def is_past_retention(
    form_id: uuid.UUID, personal_keys: list[str], days: int | None
) -> sa.ColumnElement[bool]:
    """Match submissions that still hold personal answers `days` after the submit or a draft's last change."""
    if not days or not personal_keys:
        return sa.false()
    keys = array(personal_keys, type_=sa.Text)
    revised = sa.exists().where(
        HistoryRecord.submission_id == Submission.id, HistoryRecord.changes.has_any(keys)
    )
    marked = sa.exists().where(AnswerMark.submission_id == Submission.id, AnswerMark.key.in_(personal_keys))
    failed = sa.exists().where(Failure.submission_id == Submission.id, Failure.key.in_(personal_keys))
    return sa.and_(
        Submission.form_id == form_id,
        IS_REAL,
        sa.func.coalesce(Submission.submitted_at, Submission.updated_at) < now() - dt.timedelta(days=days),
        sa.or_(Submission.answers.has_any(keys), Submission.unread.has_any(keys), revised, marked, failed),
    )


@dataclass(frozen=True)
class Retention:
    """A form's retention settings, as conditions on its submissions."""

    form: Form
    personal: list[str]
    days: int | None
    deletes: bool

    @classmethod
    def of(cls, form: Form) -> Self:
        return cls(form, form.personal_keys, form.retention_days, form.deletes)

    @classmethod
    def if_published(cls, form: Form, definition: Definition) -> Self:
        """Return the settings that the form would have once this definition is published."""
        personal = keys_marked(policy.after_publishing(form.field_policy, definition), "pii")
        return cls(form, personal, definition.retention_days, definition.after_retention == "delete")

    @property
    def to_delete(self) -> sa.ColumnElement[bool]:
        return self._is_past if self.deletes else sa.false()

    @property
    def to_anonymize(self) -> sa.ColumnElement[bool]:
        """Matches those that are due, and those anonymized before one of their fields was marked personal."""
        marked_since = sa.and_(
            Submission.form_id == self.form.id,
            Submission.status == Status.SUBMITTED,
            Submission.anonymized_at.is_not(None),
            Submission.answers.has_any(array(self.personal, type_=sa.Text)) if self.personal else sa.false(),
        )
        return sa.and_(sa.or_(marked_since, *self._with_something_left()), ~self.to_delete)

    @property
    def _is_past(self) -> sa.ColumnElement[bool]:
        if not self.days:
            return sa.false()
        since = sa.func.coalesce(Submission.submitted_at, Submission.updated_at)
        return sa.and_(
            Submission.form_id == self.form.id, IS_REAL, since < now() - dt.timedelta(days=self.days)
        )

    def _with_something_left(self) -> list[sa.ColumnElement[bool]]:
        """Match the submissions that are past their time and still have something to erase."""
        versions_by_keys: dict[frozenset[str], list[uuid.UUID]] = defaultdict(list)
        testimonial_versions = []
        for version in versions.numbered(self.form) if self.days else ():
            definition = versions.questionnaire(version.id).definition
            versions_by_keys[erasable_keys(definition, self.personal)].append(version.id)
            testimonial_versions += [version.id] if definition.purpose == "testimonial" else []
        has_quote = sa.and_(
            Submission.version_id.in_(testimonial_versions), Submission.anonymized_at.is_(None)
        )
        has_file = sa.exists().where(Attachment.submission_id == Submission.id)
        return [
            sa.and_(self._is_past, sa.or_(has_quote, has_file)),
            *(
                sa.and_(
                    Submission.version_id.in_(ids), is_past_retention(self.form.id, sorted(keys), self.days)
                )
                for keys, ids in versions_by_keys.items()
            ),
        ]
