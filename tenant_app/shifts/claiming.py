"""Claiming a shift, and deciding on a claim. Both lock the slot, so its places are never overfilled."""

import uuid
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager

from tenant_app.core.access import MANAGERS, Permission, Role
from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.core.refusals import Conflict, found
from tenant_app.definition.messages import Message
from tenant_app.directory import people, slots
from tenant_app.directory.models import STANDS, Decision, Person, ShiftClaim, TimeSlot
from tenant_app.directory.tables import TIME_SLOTS
from tenant_app.tenants.access import Access

CLAIM_SHIFTS = Permission("shifts.claim", MANAGERS | {Role.CREW})
DECIDE = TIME_SLOTS.permission("update")

CLAIMED = Event("shift.claimed")
DECIDED = Event("shift.decided")


class Contract(NamedTuple):
    title: str
    url: str


OWED: list[Callable[[Access, Person], list[Contract]]] = []
"""Each gives what the person must sign first, with the address at which this user can see to that."""


class Unsigned(Conflict):
    code = "CONTRACT_REQUIRED"

    def __init__(self, contracts: list[Contract]) -> None:
        self.contracts = contracts
        links = [Message("%(label)s: %(why)s", label=title, why=url) for title, url in contracts]
        super().__init__(
            Message("“%(form)s” must be signed first.", form=contracts[0].title), {"contract": links}
        )


def owed(access: Access, person: Person | None) -> list[Contract]:
    return [one for find in OWED for one in find(access, person)] if person else []


def _slot(access: Access, slot_id: uuid.UUID) -> TimeSlot:
    query = TIME_SLOTS.seen_from(access.workspace.id).filter_by(id=slot_id).with_for_update(key_share=True)
    slot: TimeSlot = found(db.session.scalar(query))
    return slot


def _check(access: Access, person: Person, slot: TimeSlot) -> None:
    if contracts := owed(access, person):
        raise Unsigned(contracts)
    if slots.taken([slot.id])[slot.id] >= slot.places:
        raise Conflict(Message("That shift has no place left."))
    db.session.refresh(person, with_for_update={"key_share": True})
    near = sa.func.abs(TimeSlot.day - slot.day) <= 1
    theirs = _claims().where(ShiftClaim.person_id == person.id, ShiftClaim.status == Decision.APPROVED, near)
    start, end = slot.span
    if any(other.slot.span[0] < end and start < other.slot.span[1] for other in db.session.scalars(theirs)):
        raise Conflict(Message("That overlaps a shift that has been approved already."))


def _claims() -> sa.Select[ShiftClaim]:
    query = sa.select(ShiftClaim).join(ShiftClaim.slot).join(ShiftClaim.person)
    query = query.where(TimeSlot.deleted_at.is_(None), Person.deleted_at.is_(None))
    return query.options(contains_eager(ShiftClaim.slot), contains_eager(ShiftClaim.person))


def stake(workspace_id: uuid.UUID, person: Person, slot: TimeSlot, rank: int | None = None) -> ShiftClaim:
    """With no question asked. One that stands already is left as it is."""
    pair = {"person_id": person.id, "slot_id": slot.id}
    claim = db.session.scalar(sa.select(ShiftClaim).filter_by(**pair)) or ShiftClaim(**pair, rank=rank)
    if claim.status in (None, Decision.CANCELLED):
        claim.workspace_id, claim.status, claim.decided_by_id, claim.decided_at = (
            workspace_id,
            Decision.PENDING,
            None,
            None,
        )
        store(claim)
        CLAIMED.emit(workspace_id=workspace_id)
    return claim


def claim(access: Access, slot_id: uuid.UUID) -> ShiftClaim:
    """For the user themselves."""
    slot, person = _slot(access, slot_id), people.for_user(access.workspace.id, access.user)
    earlier = db.session.scalar(sa.select(ShiftClaim).filter_by(person_id=person.id, slot_id=slot.id))
    if earlier and earlier.status is Decision.REJECTED:
        raise Conflict(Message("A manager has declined your claim on that shift."))
    if earlier and earlier.status is not Decision.CANCELLED:
        return earlier
    if person.deleted_at:
        raise Conflict(Message("You are not among this location’s people. Ask a manager."))
    if slot.span[0] <= access.workspace.local(now()).replace(tzinfo=None):
        raise Conflict(Message("That shift has begun."))
    _check(access, person, slot)
    return stake(access.workspace.id, person, slot)


def visible(access: Access) -> sa.Select[ShiftClaim]:
    """The workspace's for those who decide, and otherwise the user's own."""
    query = _claims().where(ShiftClaim.workspace_id == access.workspace.id)
    return query if access.holds(DECIDE) else query.where(Person.user_id == access.user.id)


def current(access: Access) -> Sequence[ShiftClaim]:
    """Each person's together, in the order that they prefer."""
    order = (Person.name, Person.id, ShiftClaim.rank, TimeSlot.day, TimeSlot.starts)
    return db.session.scalars(
        visible(access).where(slots.is_current(access.workspace)).order_by(*order)
    ).all()


def _for_change(access: Access, claim_id: uuid.UUID) -> ShiftClaim:
    claim = found(db.session.scalar(visible(access).where(ShiftClaim.id == claim_id)))
    _slot(access, claim.slot_id)
    db.session.refresh(claim)
    return claim


def decide(access: Access, claim_id: uuid.UUID, *, approve: bool) -> ShiftClaim:
    """A manager can change their mind, but cannot bring back what the person has cancelled."""
    access.require(DECIDE)
    claim, status = _for_change(access, claim_id), Decision.APPROVED if approve else Decision.REJECTED
    if claim.status is Decision.CANCELLED:
        raise Conflict(Message("That claim has been cancelled."))
    if claim.status is not status:
        if approve:
            _check(access, claim.person, claim.slot)
            _reopen_for_trashed(claim.slot)
        claim.status, claim.decided_by_id, claim.decided_at = status, access.user.id, now()
        DECIDED.emit(claim_id=claim.id)
    return claim


def _reopen_for_trashed(slot: TimeSlot) -> None:
    """Their places count as free, so they must not come back from the trash holding one."""
    trashed = ShiftClaim.person.has(Person.deleted_at.is_not(None))
    theirs = sa.update(ShiftClaim).filter_by(slot_id=slot.id, status=Decision.APPROVED).where(trashed)
    db.session.execute(theirs.values(status=Decision.PENDING, decided_by_id=None, decided_at=None))


def withdraw(access: Access, claim_id: uuid.UUID) -> ShiftClaim:
    """One's own, while it waits. Giving up an approved shift takes an absence report, or a manager."""
    claim = _for_change(access, claim_id)
    if claim.person.user_id != access.user.id or claim.status not in (Decision.PENDING, Decision.CANCELLED):
        raise Conflict(Message("Only a claim of your own that is still pending can be taken back."))
    claim.status = Decision.CANCELLED
    return claim


def cancel(person_id: uuid.UUID, slot_ids: Collection[uuid.UUID]) -> None:
    theirs = (
        sa.update(ShiftClaim).filter_by(person_id=person_id).where(STANDS, ShiftClaim.slot_id.in_(slot_ids))
    )
    db.session.execute(theirs.values(status=Decision.CANCELLED))
