"""Implements the released ways of writing a submission by the one operation, `pipeline.write`."""

import datetime as dt
from collections.abc import Mapping

from werkzeug.datastructures import FileStorage

from tenant_app.core.refusals import Conflict
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms.models import Form, FormVersion
from tenant_app.operations.routines import task_planner
from tenant_app.operations.routines.models import Task
from tenant_app.organizations.tenants.access import Access, Filler
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writing import (
    anonymous_submissions,
    checklist_merge,
    edit_scope,
    parse_answers,
    pipeline,
    shared_checklists,
    submission_drafts,
    submit_steps,
)
from tenant_app.submissions.writing.parse_answers import Values
from tenant_app.submissions.writing.submit_steps import UNKNOWN_CLOCK, DeviceClock
from tenant_app.submissions.writing.write_types import FillTarget, Write, WriteIntent

Times = Mapping[str, dt.datetime]


def start(
    access: Filler, form: Form, key: str, version: FormVersion, tested_as: str | None = None
) -> tuple[Submission, bool]:
    """Lock and return the user's submission with this idempotency key, and whether it is new."""
    return start_filling(access, FillTarget(form, version, tested_as=tested_as), key)


def start_filling(access: Filler, filling: FillTarget, key: str) -> tuple[Submission, bool]:
    submission_drafts.check_key(key)
    if not filling.tested_as:
        edit_scope.require_audience(access, filling.form)
        if filling.questionnaire.definition.anonymous:
            raise anonymous_submissions.NoServerDrafts
    if created := submission_drafts.store(submission_drafts.new_in_memory(access, filling, key)):
        return created, True
    if known := submission_drafts.find_by_key(access, filling.form, key):
        return known, False
    raise Conflict(Message("That draft has just been discarded. Try again."))


def save(access: Filler, submission: Submission, values: Values, languages: Languages) -> dict[str, Message]:
    request = Write(intent=WriteIntent.SAVE, values=values, languages=languages)
    return dict(pipeline.write(access, submission, request).errors)


def attach(
    access: Filler, submission: Submission, key: str, upload: FileStorage, languages: Languages
) -> None:
    request = Write(intent=WriteIntent.SAVE, values={}, languages=languages, uploads={key: [upload]})
    parse_answers.raise_if_errors(pipeline.write(access, submission, request).errors)


def submit(
    access: Filler,
    submission: Submission,
    values: Values,
    languages: Languages,
    clock: DeviceClock = UNKNOWN_CLOCK,
) -> None:
    pipeline.write(
        access, submission, Write(intent=WriteIntent.SUBMIT, values=values, languages=languages, clock=clock)
    )


def resend(
    access: Filler, submission: Submission, values: Values, languages: Languages, clock: DeviceClock
) -> None:
    """Submit, but never change what has been sent."""
    request = Write(intent=WriteIntent.SUBMIT, values=values, languages=languages, clock=clock)
    (pipeline.replay if submission.submitted_at else pipeline.write)(access, submission, request)


def correct(access: Access, submission: Submission, values: Values, languages: Languages) -> None:
    pipeline.write(access, submission, Write(intent=WriteIntent.CORRECT, values=values, languages=languages))


def stamp(submission: Submission, clock: DeviceClock, languages: Languages) -> None:
    submit_steps.set_submit_times(submission, clock, languages)
    submit_steps.announce_first_send(submission)


def contribute(
    access: Access,
    submission: Submission,
    values: Values,
    times: Times,
    languages: Languages,
    clock: DeviceClock,
) -> dict[str, Message]:
    """Mark these answers in a shared checklist. A value with no time only fills a gap."""
    edit_scope.require_audience(access, submission.form)
    submit_steps.lock_form_policy(submission.form)
    request = Write(
        intent=WriteIntent.SAVE,
        values=values,
        languages=languages,
        clock=clock,
        times=times,
        touched=times.keys(),
    )
    return checklist_merge.add(access, submission, request).errors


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
    facts = shared_checklists.TaskFacts(
        task.id, bool(task.done_at), task.expires_at, task_planner.checklists_of(task)
    )
    filling = FillTarget(task.form, version, task.id)
    request = Write(
        intent=WriteIntent.SUBMIT if begin else WriteIntent.FOLLOW,
        values={},
        languages=(),
        clock=DeviceClock(at),
    )
    return shared_checklists.checklist_for(access, facts, filling, request)
