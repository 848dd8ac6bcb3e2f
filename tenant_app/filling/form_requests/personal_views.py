"""Serve the pages on which someone fills in a form by the personal link that was mailed to them.

What they type is saved as a draft, which only the link opens.
"""

from dataclasses import replace

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.asking.door import Door
from tenant_app.core import hardening, language
from tenant_app.core.access import public
from tenant_app.core.refusals import Conflict, found
from tenant_app.filling import autosaving, sending
from tenant_app.filling.sheet import Sheet
from tenant_app.submissions import history, progress, sections, turns
from tenant_app.submissions.carrying_over import Move
from tenant_app.submissions.models import Act, Review, Submission
from tenant_app.submissions.turns import Turn
from tenant_app.submissions.writes import Filling

blueprint = Blueprint("personal", __name__, url_prefix="/p/<token>")


def _page(door: Door, sheet: Sheet, note: str = "", move: Move | None = None) -> str:
    return render_template("asking/fill.html", ask=door.ask, sheet=sheet, note=note, move=move)


def _change_requests(submission: Submission) -> dict[str | None, str]:
    """Return, by section, what the reviewer last asked for. Their other notes are the restaurant's own."""
    return {
        entry.section: entry.note for entry in history.of(submission) if entry.act is Act.CHANGES_REQUESTED
    }


@blueprint.get("")
@public
def home(token: str) -> ResponseReturnValue:
    """Show the form, or how things stand if it has been answered already."""
    door = Door.open(token)
    submission = door.submission()
    if submission and submission.submitted_at:
        return _status_page(door, submission)
    if door.is_answered_otherwise:
        return render_template(
            "asking/home.html", ask=door.ask, submission=None, standings=[], turns={}, notes={}
        )
    return _first_page(door, submission)


def _status_page(door: Door, submission: Submission) -> str:
    own_sections = [
        status
        for status in progress.of(submission).values()
        if turns.holds(door.visitor, status) and status.state is not progress.State.SKIPPED
    ]
    return render_template(
        "asking/home.html",
        ask=door.ask,
        submission=submission,
        standings=own_sections,
        turns={turn.section: turn for turn in turns.waiting(door.visitor, submission)},
        notes=_change_requests(submission),
    )


def _first_page(door: Door, draft: Submission | None) -> str:
    move = door.bring_up_to_date(draft) if draft else None
    filling = door.filling(None if draft else request.args.get("version", type=int))
    sheet = _blank(door, filling)
    if draft:
        return _page(door, sheet.resuming(draft, language.wanted()), move=move)
    sheet = sheet.with_defaults(door.visitor, language.wanted())
    return _page(door, sheet.with_records(door.visitor, door.ask.record))


def _blank(door: Door, filling: Filling) -> Sheet:
    return replace(Sheet.of(door.visitor, filling.form, filling.version), key=door.ask.key)


def _posted(door: Door) -> tuple[Filling, Sheet]:
    filling = door.filling(request.form.get("version", type=int))
    return filling, replace(_blank(door, filling).as_posted(request.form), key=door.ask.key)


@blueprint.post("")
@public
@hardening.without_csrf
def begin(token: str) -> ResponseReturnValue:
    """Submit the form, or its first section."""
    door = Door.open(token)
    return _submit(token, door, *_posted(door))


def _submit(
    token: str,
    door: Door,
    target: Filling | Submission,
    sheet: Sheet,
    section: str | None = None,
    note: str = "",
) -> ResponseReturnValue:
    return sending.handle_submit(
        sheet,
        section=section,
        operation=lambda write: door.submit(target, write),
        next_url=lambda _: url_for(".home", token=token),
        redraw=lambda refused: _page(door, refused, note),
    )


@blueprint.post("/draft")
@public
@hardening.without_csrf
def autosave(token: str) -> ResponseReturnValue:
    door = Door.open(token)
    door.count_save()
    return autosaving.exchange(door.visitor, *_posted(door))


@blueprint.post("/answers/draft", defaults={"key": None})
@blueprint.post("/sections/<key>/draft")
@public
@hardening.without_csrf
def autosave_turn(token: str, key: str | None) -> ResponseReturnValue:
    door = Door.open(token)
    door.count_save()
    turn = _scope_for(door, found(door.submission()), key)
    sheet = Sheet.for_turn(door.visitor, turn).as_posted(request.form)
    return autosaving.exchange(door.visitor, turn.submission, sheet)


def _scope_for(door: Door, submission: Submission, key: str | None) -> Turn:
    if key or submission.is_staged:
        return turns.for_section(door.visitor, sections.standing(submission, key or ""))
    return turns.for_whole(door.visitor, submission)


@blueprint.route("/answers", defaults={"key": None}, methods=["GET", "POST"])
@blueprint.route("/sections/<key>", methods=["GET", "POST"])
@public
@hardening.without_csrf
def take(token: str, key: str | None) -> ResponseReturnValue:
    """Show or submit a later section, or the changes that a reviewer asked for."""
    door, home_url = Door.open(token), url_for(".home", token=token)
    submission = found(door.submission())
    try:
        turn = _scope_for(door, submission, key)
    except Conflict:
        if request.method == "GET":
            return redirect(home_url)
        if not sending.is_replay(door.visitor, submission):
            raise
        return sending.arrived(home_url)
    blank, note = Sheet.for_turn(door.visitor, turn), _open_change_request(submission, key)
    if request.method == "GET":
        return _page(door, blank.as_it_stands(door.visitor, turn), note)
    return _submit(token, door, submission, blank.as_posted(request.form), key, note)


def _open_change_request(submission: Submission, section: str | None) -> str:
    """Return the reviewer's note, if this section or the whole submission is waiting for changes."""
    review = sections.standing(submission, section).review if section else submission.review
    return _change_requests(submission).get(section, "") if review is Review.CHANGES_REQUESTED else ""
