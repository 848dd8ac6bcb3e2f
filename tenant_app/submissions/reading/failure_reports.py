"""Select the failed answers that a user may see, and put each into words for pages, mail and PDFs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from flask_babel import gettext

from tenant_app.core import formats, language
from tenant_app.definition import follow_ups
from tenant_app.definition.fields.numeric import NumericQuestion
from tenant_app.definition.fields.table import Row, Table
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, pick
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions import submission_rights, table_rows
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.reading import submission_queries


def visible(access: Access) -> sa.Select[Failure]:
    """Select the failures whose answers the user may read, joined to their submissions."""
    forms = sa.select(Form.id).filter_by(deleted_at=None)
    kept = sa.and_(Submission.deleted_at.is_(None), Submission.form_id.in_(forms))
    may_see = sa.or_(
        submission_queries.is_readable_result(access, with_begun=True),
        submission_queries.involves_user(access),
    )
    readable = (
        sa.or_(Submission.form_id.not_in(form_ids), Failure.key.not_in(keys))
        for keys, form_ids in submission_queries.forms_by_unreadable_keys(access).items()
    )
    # The join implies this. Saying it lets a location's list use the index of its own failures.
    here = sa.true() if access.sees_everywhere else Failure.workspace_id == access.workspace.id
    return sa.select(Failure).join(Failure.submission).where(here, kept, may_see, *readable)


@dataclass(frozen=True)
class FailureReport:
    """A failure in the words that every page, mail and PDF uses for it."""

    failure: Failure
    label: str
    """The question. For a cell, also the row and what it is about: "Hot holding, row 6 (Chili), Temp"."""
    text: str
    """The answer that failed, with its unit."""
    target: Message | None
    """The limit, as a sentence."""
    correction: Message | None
    note: str
    photos: Sequence[dict[str, Any]]

    @property
    def who(self) -> str:
        """The name of whoever gave the answer."""
        submission = self.failure.submission
        if submission.anonymous:
            return str(gettext("Anonymous"))
        if self.failure.by:
            return self.failure.by.display_name
        about = submission.about if submission.by_link else None
        return str(about.name) if about else gettext("A guest")

    @property
    def when(self) -> str:
        """When the answer was given, on its location's clock. An anonymous form shows only the day."""
        submission = self.failure.submission
        if submission.anonymous:
            return formats.day(self.failure.business_day)
        return formats.moment(submission.workspace.local(self.failure.at))


def describe(failure: Failure, languages: Languages, withheld: Collection[str] = ()) -> FailureReport:
    """Put a failure into words. Its note and its photos are left out if their keys are `withheld`."""
    languages = (*languages, versions.questionnaire(failure.version_id).definition.own_language)
    asked = failure.asked
    return FailureReport(
        failure,
        _label(failure, languages),
        asked.display(failure.value, languages),
        asked.target(languages) if isinstance(asked, NumericQuestion) else None,
        _correction(failure, languages),
        "" if follow_ups.key_of(failure.key, "note") in withheld else failure.note,
        () if follow_ups.key_of(failure.key, "photo") in withheld else failure.photos,
    )


def for_reader(access: Access, failure: Failure) -> FailureReport:
    """Describe one of the failures that `visible` gave this user, in the current language."""
    return describe(
        failure, language.preferred(), submission_rights.withheld_keys(access, failure.submission)
    )


def is_in_removed_row(failure: Failure) -> bool:
    """Return whether the failure's row has left the table, so that its number may belong to another row."""
    return bool(failure.row_id) and failure.row_id not in table_rows.ids_of(failure.submission, failure.key)


def row_label(table: Table, number: int | None, row: Row, languages: Languages) -> str:
    """Name a row by its place and by what it is about. One that was removed has no `number`."""
    words = {"table": pick(table.label, languages), "name": table.row_name(row, languages), "row": number}
    if number and words["name"]:
        return str(Message("%(table)s, row %(row)s (%(name)s)", **words))
    if number:
        return str(Message("%(table)s, row %(row)s", **words))
    if words["name"]:
        return str(Message("%(table)s, removed row (%(name)s)", **words))
    return str(Message("%(table)s, removed row", **words))


def _label(failure: Failure, languages: Languages) -> str:
    question = failure.question
    if not isinstance(question, Table):
        return pick(question.label, languages)
    number = None if is_in_removed_row(failure) else failure.row
    row = row_label(question, number, failure.row_cells, languages)
    return f"{row}, {pick(failure.asked.label, languages)}"


def _correction(failure: Failure, languages: Languages) -> Message | None:
    if not failure.corrected_at:
        return None
    words = {
        "name": failure.corrected_by.display_name if failure.corrected_by else "—",
        "moment": formats.moment(failure.submission.workspace.local(failure.corrected_at)),
    }
    if failure.corrected_to is None:
        return Message("Removed by %(name)s on %(moment)s.", **words)
    answer = failure.asked.recalled(failure.corrected_to, languages)
    if failure.is_superseded:
        # Whoever gave the later answer may never have seen this one.
        return Message("%(name)s later recorded %(answer)s, on %(moment)s.", answer=answer, **words)
    return Message("Corrected to %(answer)s by %(name)s on %(moment)s.", answer=answer, **words)
