"""Load a form's versions, and compile them into questionnaires that can read and check answers."""

import functools
import uuid

import sqlalchemy as sa

from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition import limits, schema
from tenant_app.definition.answer_validation import Questionnaire
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.numeric import Temperature
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form, FormVersion, VersionStatus
from tenant_app.recordkeeping.versioning.version_history import history as history
from tenant_app.recordkeeping.versioning.version_history import last_published as last_published
from tenant_app.recordkeeping.versioning.version_history import newest as newest
from tenant_app.recordkeeping.versioning.version_history import numbered as numbered
from tenant_app.recordkeeping.versioning.version_history import refresh as refresh
from tenant_app.recordkeeping.versioning.version_history import select_numbered


class Unpublished(Conflict):
    """The form has no version that can be filled in."""

    code = "SCHEMA_UNPUBLISHED"
    message = Message("This form is not published.")


@functools.lru_cache(maxsize=512)
def questionnaire(version_id: uuid.UUID) -> Questionnaire:
    """Compile a version that can be filled in. The caller has checked access.

    Such a version never changes, so each process compiles it once.
    """
    query = sa.select(FormVersion.definition).where(
        FormVersion.id == version_id,
        FormVersion.status.not_in([VersionStatus.DRAFT, VersionStatus.SCHEDULED]),
    )
    # A stored version must stay readable even if it exceeds today's size limits.
    with limits.lifted():
        return Questionnaire.of(schema.parse(db.session.scalars(query).one()))


def definition_of(form: Form) -> schema.Definition | None:
    """Return the form's definition as it was last published, or None if it never was."""
    version = last_published(form)
    return questionnaire(version.id).definition if version else None


def all_questions(form: Form) -> dict[str, Question]:
    """Return every question that the form has ever asked, as last worded: today's, then those removed."""
    found: dict[str, Question] = {}
    for version in numbered(form):
        for key, question in questionnaire(version.id).definition.questions.items():
            found.setdefault(key, question)
    return found


def former_scales(form: Form) -> dict[str, str]:
    """Return, by key, the earlier scale of each temperature whose scale the last publish changed."""
    former: dict[str, str] = {}
    published = [questionnaire(version.id).of_type(Temperature) for version in numbered(form)]
    for key, question in published[0].items() if published else ():
        was = next((earlier[key] for earlier in published[1:] if key in earlier), question)
        if was.degrees != question.degrees:
            former[key] = was.degrees
    return former


def version_to_fill(form: Form, number: int | None = None) -> FormVersion:
    """Return the live version, or by its `number` an earlier one that somebody still had open."""
    if form.published and number in (None, form.published.number):
        return form.published
    if number is None or not form.first_published_at:
        raise Unpublished
    # The number comes from the client, and must fit a PostgreSQL integer.
    if 0 < number < 2**31 and (
        version := db.session.scalar(select_numbered(form).where(FormVersion.number == number))
    ):
        return version
    raise Invalid.at("version", Message("This form has no such version."))


def for_testing(form: Form) -> FormVersion:
    """Return a copy of the newest version that will not change under a test submission.

    The newest version must pass `checks`.
    """
    source = newest(form)
    same = {"form_id": form.id, "status": VersionStatus.TEST, "definition": source.definition}
    if not (version := db.session.scalar(sa.select(FormVersion).filter_by(**same))):
        store(version := FormVersion(**same, edited_by_id=source.edited_by_id))
    return version
