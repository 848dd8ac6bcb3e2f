"""Serve the pages that continue an existing submission.

They fill in a later section or a colleague's draft, make requested changes, or correct answers as a reviewer.
"""

import uuid

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.core.refusals import Conflict, NotFound
from tenant_app.filling import autosaving, sending
from tenant_app.filling.sheet import Sheet
from tenant_app.forms.permissions import REVIEW
from tenant_app.submissions import finding, sections, turns, writing
from tenant_app.submissions.models import Submission
from tenant_app.submissions.turns import AlreadySubmitted, Kind, Turn
from tenant_app.submissions.writes import Intent
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.permissions import ENTER, TAKE_PART

blueprint = Blueprint("turns", __name__, url_prefix=f"{WORKSPACE_PAGES}/submissions/<uuid:submission_id>")


@blueprint.app_template_global()
def url_of_turn(turn: Turn) -> str:
    """Return the address of the page on which this part of a submission is filled in."""
    submission = turn.submission
    if turn.kind is Kind.CORRECTION:
        return url_for("turns.correct", submission_id=submission.id)
    return url_for("turns.take", submission_id=submission.id, key=turn.section)


def _scope_for(submission: Submission, key: str | None) -> Turn:
    if key:
        return turns.for_section(access(), sections.standing(submission, key))
    if submission.is_staged:
        raise NotFound
    return turns.for_whole(access(), submission)


@blueprint.get("/answers", defaults={"key": None})
@blueprint.get("/sections/<key>")
@requires(ENTER)
def take(submission_id: uuid.UUID, key: str | None) -> ResponseReturnValue:
    """Show the section or the whole form for filling in, or the submission itself if that is not open."""
    submission = finding.for_writing(access(), submission_id)
    try:
        turn = _scope_for(submission, key)
    except Conflict:
        return redirect(url_for("submissions.show", submission_id=submission_id))
    return _page(turn, _blank(turn).as_it_stands(access(), turn))


@blueprint.post("/answers/draft", defaults={"key": None})
@blueprint.post("/sections/<key>/draft")
@requires(TAKE_PART)
def autosave(submission_id: uuid.UUID, key: str | None) -> ResponseReturnValue:
    sending.refuse_strangers(access())
    turn = _scope_for(finding.for_writing(access(), submission_id), key)
    return autosaving.exchange(access(), turn.submission, _blank(turn).as_posted(request.form))


@blueprint.post("/answers", defaults={"key": None})
@blueprint.post("/sections/<key>")
@requires(TAKE_PART)
def send(submission_id: uuid.UUID, key: str | None) -> ResponseReturnValue:
    """Submit the section or the whole form. A repeat of a submit that has arrived gets the same receipt."""
    sending.refuse_strangers(access())
    submission = finding.for_writing(access(), submission_id)
    try:
        return _send(_scope_for(submission, key))
    except AlreadySubmitted:
        if not sending.is_replay(access(), submission):
            raise
        return sending.arrived(_receipt_url(submission))


@blueprint.route("/correct", methods=["GET", "POST"])
@requires(REVIEW)
def correct(submission_id: uuid.UUID) -> ResponseReturnValue:
    """Show or store a reviewer's correction."""
    sending.refuse_strangers(access())
    turn = turns.for_correction(access(), finding.locked(access(), submission_id))
    if request.method == "POST":
        return _send(turn)
    return _page(turn, _blank(turn).as_it_stands(access(), turn))


def _send(turn: Turn) -> ResponseReturnValue:
    sheet, is_correction = _blank(turn).as_posted(request.form), turn.kind is Kind.CORRECTION
    return sending.handle_submit(
        sheet,
        intent=Intent.CORRECT if is_correction else Intent.SUBMIT,
        section=turn.section,
        operation=lambda write: writing.write(access(), turn.submission, write).stored,
        next_url=lambda submission: _receipt_url(submission, sent=not is_correction),
        redraw=lambda refused: _page(turn, refused),
    )


def _receipt_url(submission: Submission, *, sent: bool = True) -> str:
    return url_for("submissions.show", submission_id=submission.id, sent=1 if sent else None)


def _blank(turn: Turn) -> Sheet:
    language.fall_back_to(turn.submission.questionnaire.definition.language)
    return Sheet.for_turn(access(), turn)


def _page(turn: Turn, sheet: Sheet) -> str:
    return render_template("filling/turn.html", turn=turn, submission=turn.submission, sheet=sheet)
