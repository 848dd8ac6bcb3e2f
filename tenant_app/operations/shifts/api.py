"""Serves the API that claims shifts and decides on claims."""

import uuid

import pydantic
from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Body, Data, Failure, Listing, operation
from tenant_app.directory.models import Decision
from tenant_app.operations.shifts import shift_claims
from tenant_app.operations.shifts.shift_claims import CLAIM_SHIFTS, DECIDE_CLAIMS
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.submissions.review.stale_decisions import SeenUntil

blueprint = Blueprint("shifts_api", __name__, url_prefix=f"{WORKSPACE_API}/shifts")


class ShiftClaim(pydantic.BaseModel, from_attributes=True):
    """A person's request to work one time slot."""

    id: uuid.UUID
    slot_id: uuid.UUID
    person_id: uuid.UUID
    status: Decision
    rank: int | None = pydantic.Field(description="Its place among those that a registration made.")


class ClaimDecision(Body):
    approve: bool
    seen_until: SeenUntil = None


One = Data[ShiftClaim]


@blueprint.get("/claims")
@requires(CLAIM_SHIFTS)
@operation("Shifts", HTTP_200=Listing[ShiftClaim])
def list_claims() -> Listing[ShiftClaim]:
    """List the claims on today's and later shifts: everyone's for a manager, and otherwise your own."""
    return Listing[ShiftClaim](
        data=list(map(ShiftClaim.model_validate, shift_claims.current_claims(access())))
    )


@blueprint.post("/<uuid:slot_id>/claim")
@requires(CLAIM_SHIFTS)
@operation("Shifts", HTTP_200=One, HTTP_409=Failure)
def claim_shift(slot_id: uuid.UUID) -> One:
    """Claim a time slot. The error CONTRACT_REQUIRED has a link to what must be signed first."""
    return One(data=ShiftClaim.model_validate(shift_claims.claim(access(), slot_id)))


@blueprint.post("/claims/<uuid:claim_id>")
@requires(DECIDE_CLAIMS)
@operation("Shifts", HTTP_200=One, HTTP_409=Failure)
def decide_claim(claim_id: uuid.UUID, json: ClaimDecision) -> One:
    """Approve or decline a claim."""
    claim = shift_claims.decide(access(), claim_id, approve=json.approve, seen_until=json.seen_until)
    return One(data=ShiftClaim.model_validate(claim))


@blueprint.delete("/claims/<uuid:claim_id>")
@requires(CLAIM_SHIFTS)
@operation("Shifts", HTTP_200=One, HTTP_409=Failure)
def withdraw_claim(claim_id: uuid.UUID) -> One:
    """Take back one of your pending claims."""
    return One(data=ShiftClaim.model_validate(shift_claims.withdraw(access(), claim_id)))
