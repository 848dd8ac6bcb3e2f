"""Find a submission's subject: the person or supplier whom it is about."""

import uuid
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.lookups import SubjectLookup
from tenant_app.definition.purposes import PURPOSES
from tenant_app.definition.schema import Definition
from tenant_app.directory import people
from tenant_app.directory.models import Person, Supplier
from tenant_app.directory.tables import SUBJECT_TABLES
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import IS_SENT, Submission

COLUMNS = {"person": "subject_id", "supplier": "supplier_id"}


def column_for(record: Person | Supplier) -> str:
    """Return the name of the column that points at this kind of subject."""
    return COLUMNS["person" if isinstance(record, Person) else "supplier"]


def set_from_answers(submission: Submission) -> bool:
    """Set the subject that the submission's answers name, and return whether they name one."""
    definition = submission.questionnaire.definition
    if named := submission.answers.get(definition.subject_key or ""):
        setattr(submission, COLUMNS[definition.subject_records[0]], uuid.UUID(named["id"]))
    return bool(named)


def find_for_values(
    access: Access, definition: Definition, values: Mapping[str, Any]
) -> Person | Supplier | None:
    """Return the record that a submission with these values would be about, if it exists."""
    question = definition.questions.get(definition.subject_key or "")
    if isinstance(question, SubjectLookup) and values.get(question.key):
        with suppress(Unreadable):
            record_id = uuid.UUID(question.id_of(values[question.key]))
            record: Person | Supplier | None = SUBJECT_TABLES[question.record].find(
                access.workspace.id, record_id
            )
            return record
        return None
    is_author = PURPOSES[definition.purpose].subject == "author" and "person" in definition.subject_records
    return people.own_record(access) if is_author else None


def language_of(record: Person | Supplier) -> str | None:
    """Return the language in which someone with no account last filled in a form themselves."""
    query = (
        sa.select(Submission.language)
        .filter_by(**{column_for(record): record.id}, author_id=None)
        .where(IS_SENT)
    )
    return db.session.scalars(query.order_by(Submission.submitted_at.desc()).limit(1)).first()
