"""Implements the released helpers that wrote a posted page or API body, by `pipeline.write`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from flask import request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.compat import writes
from tenant_app.core import language
from tenant_app.filling import autosave_sync, page_submits, task_checklists
from tenant_app.filling.form_page import FormPage
from tenant_app.filling.form_requests.link_access import PersonalLinkAccess
from tenant_app.filling.public.public_access import PublicLinkAccess
from tenant_app.forms.models import Form, FormVersion
from tenant_app.organizations.tenants.access import Access, Filler
from tenant_app.organizations.tenants.guard import access
from tenant_app.results.summary import abandoned_visits
from tenant_app.submissions import api
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writing import parse_answers, pipeline, shared_checklists, submission_drafts
from tenant_app.submissions.writing.write_types import FillTarget, WriteIntent, WriteResult


def begin_with(filler: Filler, submission: Submission, body: api.NewSubmission) -> None:
    filling = FillTarget(submission.form, submission.version)
    api.write_or_refuse(
        filler, submission, pipeline.with_starting_values(filler, filling, api.write_from_body(body))
    )


def values_of(sheet: FormPage, submission: Submission) -> dict[str, Any]:
    """Return what was typed, with the files that came with it, which this stores."""
    others = {key: one for key, one in submission.prefilled.items() if key not in sheet.typed}
    submission.prefilled = others | sheet.prefilled
    return dict(pipeline.with_files(submission, page_submits.as_write(sheet, WriteIntent.SAVE)).values)


def submit(
    filler: Filler,
    sheet: FormPage,
    *,
    start: Callable[[], Submission],
    receipt: Callable[[Submission], str],
    again: Callable[[FormPage], ResponseReturnValue],
) -> ResponseReturnValue:
    def write() -> str:
        submission = start()
        writes.resend(
            filler,
            submission,
            values_of(sheet, submission),
            language.preferred(),
            page_submits.posted_clock(),
        )
        return receipt(submission)

    return page_submits.submit_or_redraw(sheet, write, again)


def update_profile(access: Access, profile: Submission, version: FormVersion, sheet: FormPage) -> None:
    pipeline.update_profile(
        access, profile, FillTarget(profile.form, version), page_submits.as_write(sheet, WriteIntent.SUBMIT)
    )


def shared(form: Form, version: FormVersion, *, begin: bool) -> Submission | None:
    task = task_checklists.task_in_request(form)
    return (
        writes.checklist(access(), task, version, page_submits.posted_clock().done_at, begin=begin)
        if task
        else None
    )


def exchange(submission: Submission, sheet: FormPage) -> dict[str, str]:
    with page_submits.in_page_language():
        if "changed" in request.form:
            _contribute(submission, sheet, WriteIntent.SAVE)
        return {
            "items": autosave_sync.reply(access(), WriteResult(submission), sheet, names_key=False)["items"]
        }


def send(submission: Submission, sheet: FormPage) -> str:
    """Submit a shared checklist, or with `part` leave the rest to others. Returns where to go next."""
    intent = WriteIntent.SAVE if "part" in request.form else WriteIntent.SUBMIT
    parse_answers.raise_if_errors(_contribute(submission, sheet, intent).errors)
    abandoned_visits.mark_submitted(access(), submission)
    took_part = access().user.id in {submission.author_id, *(mark.by_id for mark in submission.marks)}
    if submission.submitted_at and took_part:
        return url_for("submissions.show", submission_id=submission.id, sent=1)
    return url_for("filling.index")


def _contribute(checklist: Submission, sheet: FormPage, intent: WriteIntent) -> WriteResult:
    posted = replace(page_submits.as_write(sheet, intent), values=values_of(sheet, checklist))
    return shared_checklists.write(access(), checklist, posted)


def begin_public(
    self: PublicLinkAccess, key: str, number: int | None, solution: str
) -> tuple[Submission, bool]:
    self.admit(key, solution)
    if known := submission_drafts.find_by_key(self.visitor, self.form, key):
        return known, False
    return writes.start(self.visitor, self.form, key, self.version(number))


def begin_personal(self: PersonalLinkAccess, version: FormVersion) -> Submission:
    filling = FillTarget(self.ask.form, version, link_holder=self.ask.record)
    return writes.start_filling(self.visitor, filling, self.ask.key)[0]
