"""Submitting a page: for members, for visitors and for tests alike."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from flask import make_response, redirect, request
from flask.typing import ResponseReturnValue

from tenant_app.core import language
from tenant_app.core.access import wants_json
from tenant_app.core.database import db
from tenant_app.core.refusals import Invalid, Refusal, TooLarge, TooMany
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.filling.sheet import Sheet, new_key
from tenant_app.submissions import attachments, writing
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Filler


def submit(
    filler: Filler,
    sheet: Sheet,
    *,
    start: Callable[[], Submission],
    receipt: Callable[[Submission], str],
    again: Callable[[Sheet], ResponseReturnValue],
) -> ResponseReturnValue:
    """The answers and the files come in one request, so a submission is stored whole or not at all.

    The page's script shows a refusal in place. Without it, `again` draws the form with what was typed.
    """
    try:
        submission = start()
        values = sheet.typed | _with_uploads(submission, sheet)
        # Numbers are read in the language of the page that they were typed on, however long ago that was.
        with language.speaking(request.form.get("language") or language.current()):
            writing.submit(filler, submission, values, language.wanted(), _device_time())
    except (Invalid, TooLarge, TooMany, writing.AlreadySubmitted) as refusal:
        if wants_json():
            raise
        db.session.rollback()
        return make_response(again(_after(refusal, sheet)), refusal.status, refusal.headers)
    return {"location": receipt(submission)} if wants_json() else redirect(receipt(submission), 303)


def _after(refusal: Refusal, sheet: Sheet) -> Sheet:
    if isinstance(refusal, writing.AlreadySubmitted):
        return replace(sheet, key=new_key(), sent_before=True)
    return sheet.refused(refusal)


def _with_uploads(submission: Submission, sheet: Sheet) -> dict[str, list[str]]:
    values = {}
    for key, question in sheet.questionnaire.definition.questions.items():
        uploads = [upload for upload in request.files.getlist(f"upload.{key}") if upload.filename]
        if uploads and key in sheet.typed and isinstance(question, Uploads):
            if len(uploads) > question.max:
                raise Invalid.at(f"values.{key}", question.too_many)
            values[key] = [
                *sheet.typed[key],
                *(attachments.add(submission, key, upload) for upload in uploads),
            ]
    return values


def _device_time() -> dt.datetime | None:
    with suppress(ValueError):
        return dt.datetime.fromisoformat(request.form.get("device_time", ""))
    return None
