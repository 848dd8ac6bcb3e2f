"""Serves the shifts page, where crew claim time slots and managers decide on the claims."""

import uuid

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core import error_pages
from tenant_app.core.access import requires
from tenant_app.core.database import db, now
from tenant_app.core.refusals import Conflict
from tenant_app.directory import people, slots
from tenant_app.directory.models import TimeSlot
from tenant_app.shifts import claiming
from tenant_app.shifts.claiming import CLAIM_SHIFTS, DECIDE
from tenant_app.tenants.access import Archived
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("shifts", __name__, url_prefix=f"{WORKSPACE_PAGES}/shifts")


@blueprint.errorhandler(Conflict)
def explain(refusal: Conflict) -> ResponseReturnValue:
    """Show a refused claim or decision on the shifts page itself, and not on an error page."""
    if isinstance(refusal, Archived):
        return error_pages.respond(refusal)
    db.session.rollback()
    return index(refusal), refusal.status


@blueprint.app_template_global()
def has_shifts() -> bool:
    """Return whether this workspace has any time slots today or later."""
    workspace = access().workspace
    query = sa.select(TimeSlot.id).where(TimeSlot.seen_from(workspace.id), slots.is_current(workspace))
    return bool(db.session.scalar(query.limit(1)))


@blueprint.get("")
@requires(CLAIM_SHIFTS)
def index(refusal: Conflict | None = None) -> str:
    workspace, me = access().workspace, people.own(access())
    coming = slots.in_order(workspace, slots.is_current(workspace))
    return render_template(
        "shifts/index.html",
        slots=slots,
        coming=coming,
        taken=slots.taken([slot.id for slot in coming]),
        claims=claiming.current(access()),
        me=me,
        at=workspace.local(now()).replace(tzinfo=None),
        refusal=refusal,
        contracts=refusal.contracts
        if isinstance(refusal, claiming.Unsigned)
        else claiming.owed(access(), me),
    )


@blueprint.post("/<uuid:slot_id>/claim")
@requires(CLAIM_SHIFTS)
def claim(slot_id: uuid.UUID) -> ResponseReturnValue:
    claiming.claim(access(), slot_id)
    flash(gettext("Claimed. A manager will approve or decline it."))
    return redirect(url_for(".index"))


@blueprint.post("/claims/<uuid:claim_id>/withdraw")
@requires(CLAIM_SHIFTS)
def withdraw(claim_id: uuid.UUID) -> ResponseReturnValue:
    claiming.withdraw(access(), claim_id)
    return redirect(url_for(".index"))


@blueprint.post("/claims/<uuid:claim_id>")
@requires(DECIDE)
def decide(claim_id: uuid.UUID) -> ResponseReturnValue:
    claiming.decide(access(), claim_id, approve="approve" in request.form)
    return redirect(url_for(".index"))
