"""Reading versions."""

import functools
import uuid

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition import limits, schema
from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form, FormVersion


class Unpublished(Conflict):
    code = "SCHEMA_UNPUBLISHED"
    message = Message("This form is not published.")


@functools.lru_cache(maxsize=512)
def questionnaire(version_id: uuid.UUID) -> Questionnaire:
    """A version that has been published, compiled once: it never changes. The caller has checked access."""
    query = sa.select(FormVersion.definition).where(FormVersion.id == version_id, FormVersion.number > 0)
    with limits.lifted():
        return Questionnaire.of(schema.parse(db.session.scalars(query).one()))


def to_fill(form: Form, number: int | None = None) -> FormVersion:
    """The live version, or an earlier one that somebody still had open."""
    if form.published and number in (None, form.published.number):
        return form.published
    if number is None or not form.published:
        raise Unpublished
    numbered = sa.select(FormVersion).filter_by(form_id=form.id, number=number)
    if 0 < number < 2**31 and (version := db.session.scalar(numbered)):
        return version
    raise Invalid.at("version", Message("This form has no such version."))
