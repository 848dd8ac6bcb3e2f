"""The pages behind a personal link. What is typed is saved as a draft, which only the link opens."""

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
from tenant_app.submissions.writes import Filling, Intent

blueprint = Blueprint("personal", __name__, url_prefix="/p/<token>")


def _page(door: Door, sheet: Sheet, note: str = "", move: Move | None = None) -> str:
    return render_template("asking/fill.html", ask=door.ask, sheet=sheet, note=note, move=move)


def _notes(submission: Submission) -> dict[str | None, str]:
    """By section, what the reviewer last asked for. Their other notes are the restaurant's own."""
    return {
        entry.section: entry.note for entry in history.of(submission) if entry.act is Act.CHANGES_REQUESTED
    }


@blueprint.get("")
@public
def home(token: str) -> ResponseReturnValue:
    door = Door.open(token)
    draft = door.submission()
    submission = draft if draft and draft.submitted_at else None
    if submission or door.is_answered_otherwise:
        standings = progress.of(submission).values() if submission else ()
        return render_template(
            "asking/home.html",
            ask=door.ask,
            submission=submission,
            standings=[
                one
                for one in standings
                if turns.holds(door.visitor, one) and one.state is not progress.State.SKIPPED
            ],
            turns={turn.section: turn for turn in turns.waiting(door.visitor, submission)}
            if submission
            else {},
            notes=_notes(submission) if submission else {},
        )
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
    door = Door.open(token)
    filling, sheet = _posted(door)

    def write() -> str:
        door.count_send()
        sending.write(door.visitor, filling, sheet, Intent.SUBMIT)
        return url_for(".home", token=token)

    return sending.attempt(sheet, write, lambda refused: _page(door, refused))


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
    turn = _turn(door, found(door.submission()), key)
    sheet = Sheet.for_turn(door.visitor, turn).as_posted(request.form)
    return autosaving.exchange(door.visitor, turn.submission, sheet)


def _turn(door: Door, submission: Submission, key: str | None) -> Turn:
    if key or submission.is_staged:
        return turns.for_section(door.visitor, sections.standing(submission, key or ""))
    return turns.for_whole(door.visitor, submission)


@blueprint.route("/answers", defaults={"key": None}, methods=["GET", "POST"])
@blueprint.route("/sections/<key>", methods=["GET", "POST"])
@public
@hardening.without_csrf
def take(token: str, key: str | None) -> ResponseReturnValue:
    door, back = Door.open(token), url_for(".home", token=token)
    submission = found(door.submission())
    try:
        turn = _turn(door, submission, key)
    except Conflict:
        if request.method == "GET":
            return redirect(back)
        if not sending.is_replay(door.visitor, submission):
            raise
        return sending.arrived(back)
    blank = Sheet.for_turn(door.visitor, turn)
    is_asked = (sections.standing(submission, key) if key else submission).review is Review.CHANGES_REQUESTED
    note = _notes(submission).get(key, "") if is_asked else ""
    if request.method == "GET":
        return _page(door, blank.as_it_stands(door.visitor, turn), note)
    sheet = blank.as_posted(request.form)

    def write() -> str:
        door.count_send()
        sending.write(door.visitor, submission, sheet, Intent.SUBMIT, key)
        return back

    return sending.attempt(sheet, write, lambda refused: _page(door, refused, note))
