"""Find the profile forms and the submissions to show on the page of a person or a supplier."""

from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core import language
from tenant_app.core.db.database import db
from tenant_app.directory.models import Person, Supplier
from tenant_app.forms import catalog, versions
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import IS_SENT, Submission
from tenant_app.submissions.reading import submission_queries, transcript
from tenant_app.submissions.reading.transcript import Transcript
from tenant_app.submissions.writing import profiles, subjects

LATEST = 10


class Profile(NamedTuple):
    """Holds a profile form, the record's answers to it if any, and whether the user may fill it."""

    form: Form
    transcript: Transcript | None
    may_fill: bool


def profiles_of(access: Access, record: Person | Supplier) -> list[Profile]:
    """Return each published profile form about this kind of record that the user may read."""
    kind, result = "person" if isinstance(record, Person) else "supplier", []
    for form in catalog.offered(access, language.preferred()):
        definition = versions.questionnaire(form.published.id).definition if form.published else None
        if (
            definition
            and definition.purpose == "profile"
            and kind in definition.subject_records
            and catalog.may_read(access, form)
        ):
            filled = db.session.scalars(profiles.of(access, form, record)).first()
            is_theirs = isinstance(record, Person) and record.user_id == access.user.id
            may_fill = catalog.may_fill(access, form) and profiles.may_edit_profile(access, form, record)
            seen = transcript.for_reader(access, filled) if filled else None
            result.append(Profile(form, seen, may_fill and (is_theirs or bool(definition.subject_key))))
    return result


def submissions_about(access: Access, record: Person | Supplier) -> Sequence[Transcript]:
    """Return the latest submissions about the record, except those whose subject the user may not read."""
    query = (
        submission_queries.visible(access)
        .filter_by(**{subjects.column_for(record): record.id})
        .where(IS_SENT)
    )
    query = (
        query.options(selectinload(Submission.form)).order_by(sa.desc(Submission.submitted_at)).limit(LATEST)
    )
    transcripts = (transcript.for_reader(access, submission) for submission in db.session.scalars(query))
    return [
        shown
        for shown in transcripts
        if shown.submission.questionnaire.definition.subject_key not in shown.withheld
    ]
