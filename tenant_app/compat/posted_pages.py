"""Implements the released helpers that wrote a posted page or API body, by `writing.write`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from flask import request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.asking.door import Door as PersonalDoor
from tenant_app.compat import writes
from tenant_app.core import language
from tenant_app.filling import autosaving, checklists, sending
from tenant_app.filling.sheet import Sheet
from tenant_app.forms.models import Form, FormVersion
from tenant_app.public.door import Door as PublicDoor
from tenant_app.submissions import api, drafts, reading, sharing, writing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writes import Filling, Intent, Written
from tenant_app.summary import openings
from tenant_app.tenants.access import Access, Filler
from tenant_app.tenants.guard import access


def begin_with(filler: Filler, submission: Submission, body: api.NewSubmission) -> None:
    filling = Filling(submission.form, submission.version)
    api.write_all(filler, submission, writing.with_starting_values(filler, filling, api.creation(body)))


def values_of(sheet: Sheet, submission: Submission) -> dict[str, Any]:
    """Return what was typed, with the files that came with it, which this stores."""
    others = {key: one for key, one in submission.prefilled.items() if key not in sheet.typed}
    submission.prefilled = others | sheet.prefilled
    return dict(writing.with_files(submission, sending.as_write(sheet, Intent.SAVE)).values)


def submit(
    filler: Filler,
    sheet: Sheet,
    *,
    start: Callable[[], Submission],
    receipt: Callable[[Submission], str],
    again: Callable[[Sheet], ResponseReturnValue],
) -> ResponseReturnValue:
    def write() -> str:
        submission = start()
        writes.resend(filler, submission, values_of(sheet, submission), language.wanted(), sending.clock())
        return receipt(submission)

    return sending.attempt(sheet, write, again)


def update_profile(access: Access, profile: Submission, version: FormVersion, sheet: Sheet) -> None:
    writing.update_profile(
        access, profile, Filling(profile.form, version), sending.as_write(sheet, Intent.SUBMIT)
    )


def shared(form: Form, version: FormVersion, *, begin: bool) -> Submission | None:
    task = checklists.task_named(form)
    return writes.checklist(access(), task, version, sending.clock().done_at, begin=begin) if task else None


def exchange(submission: Submission, sheet: Sheet) -> dict[str, str]:
    with sending.in_its_language():
        if "changed" in request.form:
            _contribute(submission, sheet, Intent.SAVE)
        return {"items": autosaving.reply(access(), Written(submission), sheet, names_key=False)["items"]}


def send(submission: Submission, sheet: Sheet) -> str:
    """Submit a shared checklist, or with `part` leave the rest to others. Returns where to go next."""
    intent = Intent.SAVE if "part" in request.form else Intent.SUBMIT
    reading.refuse(_contribute(submission, sheet, intent).errors)
    openings.finish(access(), submission)
    took_part = access().user.id in {submission.author_id, *(mark.by_id for mark in submission.marks)}
    if submission.submitted_at and took_part:
        return url_for("submissions.show", submission_id=submission.id, sent=1)
    return url_for("filling.index")


def _contribute(checklist: Submission, sheet: Sheet, intent: Intent) -> Written:
    posted = replace(sending.as_write(sheet, intent), values=values_of(sheet, checklist))
    return sharing.write(access(), checklist, posted)


def begin_public(self: PublicDoor, key: str, number: int | None, solution: str) -> tuple[Submission, bool]:
    self.admit(key, solution)
    if known := drafts.known(self.visitor, self.form, key):
        return known, False
    return writes.start(self.visitor, self.form, key, self.version(number))


def begin_personal(self: PersonalDoor, version: FormVersion) -> Submission:
    filling = Filling(self.ask.form, version, link_holder=self.ask.record)
    return writes.start_filling(self.visitor, filling, self.ask.key)[0]
