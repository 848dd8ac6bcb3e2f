"""Finding whom a request is about, among members and the directory's people."""

import uuid
from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.core import searching
from tenant_app.core.database import db
from tenant_app.core.inventory import Someone
from tenant_app.core.refusals import Forbidden, NotFound
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, tidy
from tenant_app.directory.models import Decision, Lookalike, Person
from tenant_app.submissions import holds
from tenant_app.submissions.models import Hold
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Membership

SHOWN = 30


class Match(NamedTuple):
    id: uuid.UUID
    """Of their user if they have one, else of their record."""
    name: str
    email: str


def memberships(user_id: uuid.UUID | None) -> Sequence[Membership]:
    """With those that have ended. An invitation comes last, since it does not give the user's name."""
    query = sa.select(Membership).filter_by(user_id=user_id).options(joinedload(Membership.user))
    return db.session.scalars(query.order_by(Membership.invited_until.is_not(None))).all()


def search(typed: str) -> list[Match]:
    """In every workspace, and in the trash."""
    merges = _merges()
    found = {
        one.user_id or one.id: (one.name, one.email)
        for one in db.session.execute(sa.select(Person.id, Person.user_id, Person.name, Person.email))
        if one.id not in merges
    }
    members = db.session.scalars(sa.select(Membership).options(joinedload(Membership.user)))
    for member in sorted(members, key=lambda one: not one.is_pending):
        found[member.user_id] = (member.name, member.user.email or "")
    everyone = sorted((Match(key, *known) for key, known in found.items()), key=lambda one: folded(one.name))
    return searching.closest(typed, everyone, lambda one: f"{one.name} {one.email}")[:SHOWN]


def _merges() -> dict[uuid.UUID, uuid.UUID]:
    """By the id of each duplicate, that of the record which it ended up in."""
    query = sa.select(Lookalike.person_id, Lookalike.like_id).join(Lookalike.person)
    query = query.where(Lookalike.status == Decision.APPROVED, Person.deleted_at.is_not(None))
    into: dict[uuid.UUID, uuid.UUID] = {}
    for gone, kept in db.session.execute(query.order_by(Lookalike.decided_at)):
        into = {one: kept if target == gone else target for one, target in into.items()} | {gone: kept}
    return into


def by_id(either_id: uuid.UUID) -> Someone:
    """By the id of their user, or of any of their records."""
    merges = _merges()
    record = db.session.get(Person, merges.get(either_id, either_id))
    user_id = record.user_id if record else either_id
    records = db.session.scalars(sa.select(Person).filter_by(user_id=user_id)).all() if user_id else [record]
    kept, held = {one.id: one for one in records if one}, memberships(user_id)
    if not kept and not held:
        raise NotFound
    duplicates = sa.select(Person).where(Person.id.in_(gone for gone, into in merges.items() if into in kept))
    everyone = [*kept.values(), *db.session.scalars(duplicates)]
    words = [text for one in held for text in (one.name, one.user.email)]
    words += [text for one in everyone for text in (one.name, one.email, one.phone)]
    return Someone(
        name=words[0] or "",
        user_id=user_id,
        person_ids=frozenset(one.id for one in everyone),
        record_id=min(kept, default=None),
        known_as=frozenset(folded(tidy(text)) for text in words if text),
    )


def release(access: Access, someone: Someone) -> None:
    if someone.user_id == access.user.id:
        raise Forbidden(Message("Another admin must do this, since it is about you."))
    db.session.execute(sa.delete(Hold).where(holds.of(someone)))
