"""Describes a corrective action's failures and steps in words, for its page and the inspector's binder."""

import uuid
from collections.abc import Sequence
from typing import Any, NamedTuple

from tenant_app.core import formats
from tenant_app.core.db.database import db
from tenant_app.core.refusals import found
from tenant_app.definition import follow_ups
from tenant_app.definition.fields.numeric import NumericQuestion
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms import versions
from tenant_app.operations.actions.models import Action, Deed, Status, Step
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import Attachment
from tenant_app.submissions.reading import failure_reports, transcript
from tenant_app.submissions.reading.failure_reports import FailureReport
from tenant_app.submissions.reading.transcript import Transcript, TranscriptLine
from tenant_app.submissions.reading.work_times import Timing

STATUS_NAMES = {
    Status.OPEN: Message("To do"),
    Status.DONE: Message("To verify"),
    Status.VERIFIED: Message("Verified"),
}

_SENTENCES = {
    Deed.COMMENTED: Message("Comment by %(name)s"),
    Deed.ASSIGNED: Message("%(name)s assigned it to %(other)s, due %(due)s"),
    Deed.DONE: Message("Marked as done by %(name)s"),
    Deed.VERIFIED: Message("Verified by %(name)s"),
    Deed.REOPENED: Message("Reopened by %(name)s"),
}


class FailureDescription(NamedTuple):
    """A failing answer as it is displayed, with its passing range, note, photos and any correction."""

    answer: TranscriptLine
    target: Message | None
    note: str
    photos: Sequence[dict[str, Any]]
    who: str = ""
    when: str = ""
    correction: Message | None = None


def describe_report(report: FailureReport) -> FailureDescription:
    """Describe a failure as it was recorded, whatever has become of its answer since."""
    answer = TranscriptLine("answered", report.label, report.text, failed=True, key=report.failure.key)
    return FailureDescription(
        answer, report.target, report.note, report.photos, report.who, report.when, report.correction
    )


def describe_failures(seen: Transcript, action: Action, languages: Languages) -> list[FailureDescription]:
    """Describe each failure that is behind an action, earliest first. There is always at least one."""
    reports = (failure_reports.describe(row, languages, seen.withheld) for row in action.failures)
    return [describe_report(report) for report in reports] or [
        describe_current_answer(seen, action.key, languages)
    ]


def describe_current_answer(seen: Transcript, key: str, languages: Languages) -> FailureDescription:
    """Describe a failure that has no stored row, from the submission's current answer.

    If that answer passes, it is shown as unanswered, so that it is not mistaken for the one that failed.
    """
    definition = seen.submission.questionnaire.definition
    # A profile moves on to newer versions, which may no longer ask it.
    question = definition.questions.get(key) or versions.all_questions(seen.submission.form)[key]
    line = seen.line(question, (*languages, definition.own_language))
    return FailureDescription(
        line if line.failed else TranscriptLine("unanswered", line.label, key=key),
        question.target(languages) if isinstance(question, NumericQuestion) else None,
        seen.answers.get(follow_ups.key_of(key, "note"), ""),
        seen.answers.get(follow_ups.key_of(key, "photo"), ()),
        when=seen.when,
    )


def sentence(action: Action, step: Step) -> Message:
    """Describe one step of an action, such as "Verified by Ana"."""
    name, other = (user.display_name if user else "—" for user in (step.by, step.to))
    due = formats.moment(action.submission.workspace.local(step.due_at)) if step.due_at else ""
    return Message(_SENTENCES[step.deed].template, name=name, other=other, due=due)


def timing(action: Action, step: Step) -> Timing:
    return Timing(action.submission.workspace, step.happened_at, step.created_at)


def find_photo(access: Access, action: Action, photo_id: uuid.UUID) -> Attachment:
    """Return a photo of an action's failing answer or of one of its steps.

    Raise `NotFound` for any other file.
    """
    seen = transcript.for_reader(access, action.submission)
    given = [file for described in describe_failures(seen, action, ()) for file in described.photos]
    known = {*(uuid.UUID(file["id"]) for file in given), *(step.photo_id for step in action.steps)}
    return found(db.session.get(Attachment, photo_id) if photo_id in known else None)
