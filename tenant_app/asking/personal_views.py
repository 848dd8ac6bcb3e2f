"""The pages behind a personal link. What is typed stays in the browser until its section is sent."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.asking.door import Door
from tenant_app.core import hardening, language
from tenant_app.core.access import public
from tenant_app.core.refusals import Conflict, found
from tenant_app.filling import sending
from tenant_app.filling.sheet import Sheet
from tenant_app.submissions import history, progress, sections, turns, writing
from tenant_app.submissions.models import Act, Review, Submission
from tenant_app.submissions.turns import Turn

blueprint = Blueprint("personal", __name__, url_prefix="/p/<token>")


def _page(door: Door, sheet: Sheet, note: str = "") -> str:
    return render_template("asking/fill.html", ask=door.ask, sheet=sheet, note=note)


def _notes(submission: Submission) -> dict[str | None, str]:
    """By section, what the reviewer last asked for. Their other notes are the restaurant's own."""
    return {
        entry.section: entry.note for entry in history.of(submission) if entry.act is Act.CHANGES_REQUESTED
    }


@blueprint.get("")
@public
def home(token: str) -> ResponseReturnValue:
    door = Door.open(token)
    if (submission := door.submission()) or door.is_answered_otherwise:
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
    sheet = Sheet.of(door.visitor, door.ask.form, door.version(request.args.get("version", type=int)))
    return _page(
        door, sheet.with_defaults(door.visitor, language.wanted()).with_records(door.visitor, door.ask.record)
    )


@blueprint.post("")
@public
@hardening.without_csrf
def begin(token: str) -> ResponseReturnValue:
    door = Door.open(token)
    version = door.version(request.form.get("version", type=int))

    def start() -> Submission:
        door.count_send()
        return door.submission() or door.begin(version)

    return sending.submit(
        door.visitor,
        Sheet.of(door.visitor, door.ask.form, version).as_posted(request.form),
        start=start,
        receipt=lambda _: url_for(".home", token=token),
        again=lambda refused: _page(door, refused),
    )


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
        values = sending.values_of(sheet, submission)
        if key:
            sections.send(door.visitor, submission, key, values, language.wanted(), sending.clock())
        else:
            writing.submit(door.visitor, submission, values, language.wanted(), sending.clock())
        return back

    return sending.attempt(sheet, write, lambda refused: _page(door, refused, note))
