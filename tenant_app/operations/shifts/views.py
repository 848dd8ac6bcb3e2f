"""Serves the shifts page, where crew claim time slots and managers decide on the claims."""

import uuid

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db, now
from tenant_app.core.refusals import Conflict
from tenant_app.core.web import error_pages
from tenant_app.directory import people, slot_changes, slots
from tenant_app.directory.models import TimeSlot
from tenant_app.operations.shifts import shift_claims
from tenant_app.operations.shifts.shift_claims import CLAIM_SHIFTS, DECIDE_CLAIMS
from tenant_app.organizations.tenants.access import WorkspaceArchived, access_of
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.submissions.review import second_look
from tenant_app.submissions.review.stale_decisions import StaleDecision

blueprint = Blueprint("shifts", __name__, url_prefix=f"{WORKSPACE_PAGES}/shifts")


@blueprint.errorhandler(Conflict)
def explain(refusal: Conflict) -> ResponseReturnValue:
    """Show a refused claim or decision on the shifts page itself, and not on an error page."""
    if isinstance(refusal, WorkspaceArchived):
        return error_pages.respond(refusal)
    db.session.rollback()
    return index(refusal), refusal.status


@blueprint.app_template_global()
def has_shifts() -> bool:
    """Return whether this workspace has any time slots today or later."""
    workspace = access().workspace
    query = sa.select(TimeSlot.id).where(TimeSlot.seen_from(workspace.id), slots.is_current(workspace))
    return bool(db.session.scalar(query.limit(1)))


@blueprint.app_template_global()
def people_on(slot: TimeSlot) -> tuple[list[str], list[str]]:
    """Name those who hold or have claimed a slot: those who can be told of a change, then the others."""
    reachable: list[str] = []
    unreachable: list[str] = []
    for held in slot_changes.active_claims(slot):
        can_be_told = held.person.email or access_of(held.person.user_id, held.workspace_id)
        (reachable if can_be_told else unreachable).append(held.person.name)
    return sorted(reachable), sorted(unreachable)


@blueprint.get("")
@requires(CLAIM_SHIFTS)
def index(refusal: Conflict | None = None) -> str:
    workspace, me = access().workspace, people.own_record(access())
    coming = slots.in_order(workspace, slots.is_current(workspace))
    return render_template(
        "operations/shifts/index.html",
        slots=slots,
        coming=coming,
        taken=slots.places_taken([slot.id for slot in coming]),
        claims=shift_claims.current_claims(access()),
        me=me,
        at=workspace.local(now()).replace(tzinfo=None),
        refusal=refusal,
        contracts=refusal.contracts
        if isinstance(refusal, shift_claims.ContractRequired)
        else shift_claims.unsigned_contracts(access(), me),
    )


@blueprint.post("/<uuid:slot_id>/claim")
@requires(CLAIM_SHIFTS)
def claim(slot_id: uuid.UUID) -> ResponseReturnValue:
    shift_claims.claim(access(), slot_id)
    flash(gettext("Claimed. A manager will approve or decline it."))
    return redirect(url_for(".index"))


@blueprint.post("/claims/<uuid:claim_id>/withdraw")
@requires(CLAIM_SHIFTS)
def withdraw(claim_id: uuid.UUID) -> ResponseReturnValue:
    shift_claims.withdraw(access(), claim_id)
    return redirect(url_for(".index"))


@blueprint.post("/claims/<uuid:claim_id>")
@requires(DECIDE_CLAIMS)
def decide(claim_id: uuid.UUID) -> ResponseReturnValue:
    approve = "approve" in request.form
    try:
        shift_claims.decide(access(), claim_id, approve=approve, seen_until=second_look.posted_seen_until())
    except StaleDecision as stale:
        decision, fields = ("approved", {"approve": "yes"}) if approve else ("declined", {})
        return second_look.respond(
            [second_look.Overtaken(stale)], decision, url_for(".index"), fields, note_name=""
        )
    return redirect(url_for(".index"))
