"""Show someone what happened after they opened a page, and let them send their decision again knowingly.

A form gets the check by including `ui.seen_until()`. Its view passes `posted_seen_until()` to the operation,
and answers a `StaleDecision` with `respond`.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flask import flash, g, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.db.database import now
from tenant_app.core.refusals import Refusal
from tenant_app.definition.messages import Message
from tenant_app.submissions import device_posts
from tenant_app.submissions.review.stale_decisions import StaleDecision

_BUTTONS = {
    "approved": Message("Approve anyway"),
    "rejected": Message("Reject anyway"),
    "declined": Message("Decline anyway"),
    "changes_requested": Message("Request changes anyway"),
    "pending": Message("Set it to pending anyway"),
}


@dataclass(frozen=True)
class Overtaken:
    """A record on which someone else acted first."""

    stale: StaleDecision
    url: str | None = None
    choice: tuple[str, str] | None = None
    """In a selection, the name and the value of the checkbox that chooses it."""
    quote: str = ""
    """The words that are being decided on, if they have no page of their own."""


def note_request_time() -> None:
    """Remember when the request began. A page knows nothing that happened later, however long it took."""
    g.began_at = now()


def posted_seen_until() -> dt.datetime | None:
    return device_posts.posted_time("seen_until")


def say_already_done(stale: StaleDecision) -> None:
    flash(gettext("This had already been done. %(what)s", what=stale.happenings[-1].summary))


def respond(
    overtaken: Sequence[Overtaken],
    decision: str,
    back: str,
    fields: Mapping[str, str],
    *,
    note_name: str = "note",
    saved_others: bool = False,
) -> ResponseReturnValue:
    """Show what happened, with the user's note and a button that posts `fields` to this address again.

    If others have done just what the user wanted, and there is no note to keep, say so and go `back`. A
    decision that takes no note has an empty `note_name`.
    """
    note = request.form.get(note_name, "")
    all_same = all(record.stale.is_same for record in overtaken)
    if all_same and not note.strip():
        # The notices travel in a cookie, which has room for only a few.
        for record in overtaken[:3]:
            say_already_done(record.stale)
        return redirect(back)
    can_go_ahead = not all(record.stale.is_final for record in overtaken)
    button = Message("Add your note") if all_same else _BUTTONS.get(decision)
    page = render_template(
        "submissions/review/second_look.html",
        refusal=None,
        overtaken=overtaken,
        button=button if can_go_ahead else None,
        latest=max(happening.at for record in overtaken for happening in record.stale.happenings),
        back=back,
        fields=fields,
        note_name=note_name,
        note=note,
    )
    # An error status would undo what was saved for the rest of a selection.
    return page, 200 if saved_others else 409


def refused(refusal: Refusal, back: str) -> ResponseReturnValue:
    """Show why a decision cannot be made at all, with the user's note and the way back."""
    note = request.form.get("note", "")
    page = render_template(
        "submissions/review/second_look.html",
        refusal=refusal,
        overtaken=[],
        button=None,
        back=back,
        note_name="note",
        note=note,
    )
    return page, refusal.status
