"""Submitting a page: for members, for visitors and for tests alike."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from flask import make_response, redirect, request
from flask.typing import ResponseReturnValue

from tenant_app.core import files, language
from tenant_app.core.access import wants_json
from tenant_app.core.database import db
from tenant_app.core.refusals import FilesUnavailable, Invalid, NotSignedIn, Refusal, TooLarge, TooMany
from tenant_app.definition.conditions import is_empty
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.messages import Message
from tenant_app.filling.sheet import Sheet, new_key
from tenant_app.submissions import attachments, reading, writing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.recording import Clock, sensible
from tenant_app.submissions.turns import AlreadySubmitted
from tenant_app.tenants.access import Access, Filler

RECEIPTS: dict[str, str] = {}
"""By purpose, the endpoint that follows a submit in place of the submission's own page."""
_FILE_NOT_SAVED = Message(
    "This file could not be saved: the server's storage is full or not working. "
    "Your answers are kept, but not yet submitted."
)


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
        writing.resend(filler, submission, values_of(sheet, submission), language.wanted(), clock())
        return receipt(submission)

    return attempt(sheet, write, again)


def attempt(
    sheet: Sheet, write: Callable[[], str], again: Callable[[Sheet], ResponseReturnValue]
) -> ResponseReturnValue:
    """`write` stores the page and says where to go next. Answers and files are stored whole or not at all.

    The page's script shows a refusal in place. Without it, `again` draws the form with what was typed.
    """
    try:
        # Numbers are read in the language of the page that they were typed on, however long ago that was.
        with language.speaking(request.form.get("language") or language.current()):
            location = write()
        _keep_files()
    except (Invalid, TooLarge, TooMany, AlreadySubmitted, FilesUnavailable) as refusal:
        if wants_json():
            raise
        db.session.rollback()
        return make_response(again(_after(refusal, sheet)), refusal.status, refusal.headers)
    return arrived(location)


def _keep_files() -> None:
    try:
        files.flush()
    except FilesUnavailable:
        keys = [name.removeprefix("upload.") for name, one in request.files.items(multi=True) if one.filename]
        raise FilesUnavailable(
            _FILE_NOT_SAVED, {f"values.{key}": [_FILE_NOT_SAVED] for key in keys}
        ) from None


def is_replay(filler: Filler, submission: Submission) -> bool:
    """Whether the page says what the submission holds already."""
    inputs, questions = request.form.to_dict(flat=False), submission.questionnaire.definition.questions
    posted: dict[str, Any] = {key: one.from_inputs(f"answer.{key}", inputs) for key, one in questions.items()}
    with language.speaking(request.form.get("language") or language.current()):
        typed = {key: value for key, value in posted.items() if not is_empty(value)}
        return reading.repeats(filler, submission, typed, language.wanted())


def arrived(location: str) -> ResponseReturnValue:
    return {"location": location} if wants_json() else redirect(location, 303)


def refuse_strangers(access: Access) -> None:
    """It was filled in by someone else who used this device, and must wait for them."""
    if request.form.get("author", str(access.user.id)) != str(access.user.id):
        raise NotSignedIn


def _after(refusal: Refusal, sheet: Sheet) -> Sheet:
    if isinstance(refusal, AlreadySubmitted):
        return replace(sheet, key=new_key(), sent_before=True)
    return sheet.refused(refusal)


def values_of(sheet: Sheet, submission: Submission) -> dict[str, Any]:
    """What was typed, and the files that came with it, which this keeps. It notes what was prefilled."""
    values = dict(sheet.typed)
    others = {key: one for key, one in submission.prefilled.items() if key not in values}
    submission.prefilled = others | sheet.prefilled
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


def posted_time(name: str) -> dt.datetime | None:
    with suppress(ValueError):
        return sensible(dt.datetime.fromisoformat(request.form.get(name, "")))
    return None


def clock() -> Clock:
    return Clock(*map(posted_time, ("device_time", "opened_time", "sent_time")))
