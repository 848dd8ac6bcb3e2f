"""Implements the released ways of writing a submission by the one operation, `writing.write`."""

import datetime as dt
from collections.abc import Mapping

from werkzeug.datastructures import FileStorage

from tenant_app.core.refusals import Conflict
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms.models import Form, FormVersion
from tenant_app.routines import planning
from tenant_app.routines.models import Task
from tenant_app.submissions import (
    anonymous,
    contributions,
    drafts,
    reading,
    recording,
    sharing,
    turns,
    writing,
)
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import Values
from tenant_app.submissions.recording import UNKNOWN, Clock
from tenant_app.submissions.writes import Filling, Intent, Write
from tenant_app.tenants.access import Access, Filler

Times = Mapping[str, dt.datetime]


def start(
    access: Filler, form: Form, key: str, version: FormVersion, tested_as: str | None = None
) -> tuple[Submission, bool]:
    """Lock and return the user's submission with this idempotency key, and whether it is new."""
    return start_filling(access, Filling(form, version, tested_as=tested_as), key)


def start_filling(access: Filler, filling: Filling, key: str) -> tuple[Submission, bool]:
    drafts.check_key(key)
    if not filling.tested_as:
        turns.require_audience(access, filling.form)
        if filling.questionnaire.definition.anonymous:
            raise anonymous.KeptOnDevice
    if created := drafts.store(drafts.unstored(access, filling, key)):
        return created, True
    if known := drafts.known(access, filling.form, key):
        return known, False
    raise Conflict(Message("That draft has just been discarded. Try again."))


def save(access: Filler, submission: Submission, values: Values, languages: Languages) -> dict[str, Message]:
    request = Write(intent=Intent.SAVE, values=values, languages=languages)
    return dict(writing.write(access, submission, request).errors)


def attach(
    access: Filler, submission: Submission, key: str, upload: FileStorage, languages: Languages
) -> None:
    request = Write(intent=Intent.SAVE, values={}, languages=languages, uploads={key: [upload]})
    reading.refuse(writing.write(access, submission, request).errors)


def submit(
    access: Filler, submission: Submission, values: Values, languages: Languages, clock: Clock = UNKNOWN
) -> None:
    writing.write(
        access, submission, Write(intent=Intent.SUBMIT, values=values, languages=languages, clock=clock)
    )


def resend(
    access: Filler, submission: Submission, values: Values, languages: Languages, clock: Clock
) -> None:
    """Submit, but never change what has been sent."""
    request = Write(intent=Intent.SUBMIT, values=values, languages=languages, clock=clock)
    (writing.replay if submission.submitted_at else writing.write)(access, submission, request)


def correct(access: Access, submission: Submission, values: Values, languages: Languages) -> None:
    writing.write(access, submission, Write(intent=Intent.CORRECT, values=values, languages=languages))


def stamp(submission: Submission, clock: Clock, languages: Languages) -> None:
    recording.note_time(submission, clock, languages)
    recording.after_sending(submission)


def contribute(
    access: Access, submission: Submission, values: Values, times: Times, languages: Languages, clock: Clock
) -> dict[str, Message]:
    """Mark these answers in a shared checklist. A value with no time only fills a gap."""
    turns.require_audience(access, submission.form)
    recording.hold_policy(submission.form)
    request = Write(
        intent=Intent.SAVE, values=values, languages=languages, clock=clock, times=times, touched=times.keys()
    )
    return contributions.add(access, submission, request).errors


def is_complete(submission: Submission) -> bool:
    """Whether every item that is required or can fail has an answer."""
    questionnaire = submission.questionnaire
    answers, hidden = questionnaire.logic.run(submission.answers)
    items = {key for key, one in questionnaire.definition.questions.items() if one.required or one.failure()}
    return bool(items) and items - hidden <= answers.keys()


def checklist(
    access: Access, task: Task, version: FormVersion, at: dt.datetime, *, begin: bool
) -> Submission | None:
    """Lock the task's shared checklist, if work done on this version at this time belongs in it."""
    facts = sharing.TaskFacts(task.id, bool(task.done_at), task.expires_at, planning.checklists_of(task))
    filling = Filling(task.form, version, task.id)
    request = Write(
        intent=Intent.SUBMIT if begin else Intent.FOLLOW, values={}, languages=(), clock=Clock(at)
    )
    return sharing.checklist_for(access, facts, filling, request)
