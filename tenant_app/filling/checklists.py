"""The requests of a page that was opened for a task, whose checklist others may be filling too."""

import dataclasses
import datetime as dt
import uuid

from flask import render_template, request, url_for

from tenant_app.core import language
from tenant_app.filling import sending
from tenant_app.filling.sheet import Sheet
from tenant_app.forms.models import Form, FormVersion
from tenant_app.routines import doing
from tenant_app.routines.models import Task
from tenant_app.submissions import marks, reading, rights, sharing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.recording import Clock
from tenant_app.summary import openings
from tenant_app.tenants.guard import access


def task_named(form: Form) -> Task | None:
    return doing.own(access(), form, request.values.get("task", type=uuid.UUID), _worked_at())


def shared(form: Form, version: FormVersion, *, begin: bool) -> Submission | None:
    """None if the answers are to make a submission of their own, as when the task has gone."""
    task = task_named(form)
    return doing.checklist(access(), task, version, _worked_at(), begin=begin) if task else None


def _times() -> dict[str, dt.datetime]:
    posted = {
        name.removeprefix("at."): sending.posted_time(name) for name in request.form if name.startswith("at.")
    }
    return {key: at for key, at in posted.items() if at}


def _worked_at() -> dt.datetime:
    clock = sending.clock()
    return clock.corrected(clock.pressed or max(_times().values(), default=None))


def exchange(submission: Submission, sheet: Sheet) -> dict[str, str]:
    """Take what this person has changed, and answer with every item that stands."""
    changed = request.form.getlist("changed")
    with language.speaking(request.form.get("language") or language.current()):
        if changed:
            values = {key: one for key, one in sending.values_of(sheet, submission).items() if key in changed}
            sharing.contribute(access(), submission, values, _times(), language.wanted(), sending.clock())
        unreadable = rights.of(access(), submission).unreadable
        standing = {key: given[0] for key, given in marks.of(submission).items() if key not in unreadable}
        answers = {key: mark.answer for key, mark in standing.items() if mark.answer is not None}
        shown = dataclasses.replace(sheet, typed={}).holding(answers, {}, language.wanted())
        return {
            "items": render_template(
                "filling/_items.html", sheet=shown, standing=standing, submission=submission
            )
        }


def send(submission: Submission, sheet: Sheet) -> str:
    """Submit it, or with `part` leave the rest to others. Returns where to go next."""
    clock, languages, values = sending.clock(), language.wanted(), sending.values_of(sheet, submission)
    errors = sharing.contribute(access(), submission, values, _times(), languages, clock)
    hidden = sheet.outcome(languages).hidden
    reading.refuse({key: error for key, error in errors.items() if key not in hidden})
    is_part = "part" in request.form
    if submission.submitted_at:
        if not is_part:
            doing.count_again(submission, _worked_at(), access().user.id)
    elif not is_part:
        sharing.finish(access(), submission, values, languages, clock)
    elif sharing.is_complete(submission):
        sharing.finish(access(), submission, {}, languages, _when_the_last_part_ended(submission, clock))
    openings.finish(access(), submission)
    took_part = access().user.id in {submission.author_id, *(mark.by_id for mark in submission.marks)}
    if submission.submitted_at and took_part:
        return url_for("submissions.show", submission_id=submission.id, sent=1)
    return url_for("filling.index")


def _when_the_last_part_ended(submission: Submission, clock: Clock) -> Clock:
    """Another's may have ended later than this one, and have arrived first."""
    last = max(mark.at for mark in submission.marks)
    return clock if last <= clock.corrected(clock.pressed) else Clock(last)
