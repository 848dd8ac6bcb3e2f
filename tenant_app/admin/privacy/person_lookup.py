"""Find the person whom a privacy request is about, among the members and the directory's people.

One human may be a member, have records in several workspaces, and have duplicates that were merged. `by_id`
gathers all of those.
"""

import uuid
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.core import fuzzy_search
from tenant_app.core.data_inventory import DataSubject
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Forbidden, NotFound
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, single_line
from tenant_app.directory.models import Decision, Lookalike, Person
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Membership
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.submissions.erasure import legal_holds
from tenant_app.submissions.models import LegalHold

SHOWN = 30
SHORTEST_OWN_WORD = 3
"""A shorter word of a name, such as an initial or "de", does not mean anyone by itself."""


class AlreadyErased(NotFound):
    """The person was erased, perhaps by another admin a moment ago."""

    message = Message("This person has already been erased.")


class PersonMatch(NamedTuple):
    """Describes one search result."""

    id: uuid.UUID
    """The id of their user if they have one, or else of their directory record."""
    name: str
    email: str


def memberships(user_id: uuid.UUID | None) -> Sequence[Membership]:
    """Return a user's memberships, even ended ones. Invitations come last, as they lack the user's name."""
    query = sa.select(Membership).filter_by(user_id=user_id).options(joinedload(Membership.user))
    return db.session.scalars(query.order_by(Membership.invited_until.is_not(None))).all()


def search(typed: str) -> list[PersonMatch]:
    """Search every name and e-mail address that someone has, in every workspace and in the trash."""
    merges = _merges()
    members = db.session.scalars(sa.select(Membership).options(joinedload(Membership.user)))
    # Each person's names and addresses, in the order of preference: a member's own first.
    aliases: dict[uuid.UUID, list[tuple[str, str]]] = defaultdict(list)
    for member in sorted(members, key=lambda membership: membership.is_pending):
        aliases[member.user_id].append((member.name, member.user.email or ""))
    records = db.session.execute(sa.select(Person.id, Person.user_id, Person.name, Person.email)).all()
    owners = {record.id: record.user_id or record.id for record in records}
    for record in sorted(records, key=lambda record: (record.id in merges, record.id)):
        if owner := owners.get(merges.get(record.id, record.id)):
            aliases[owner].append((record.name, record.email or ""))
    everyone = sorted(
        (
            PersonMatch(key, _best_name([name for name, _ in known]), known[0][1])
            for key, known in aliases.items()
        ),
        key=lambda match: folded(match.name),
    )
    return fuzzy_search.closest(typed, everyone, lambda match: " ".join(chain(*aliases[match.id])))[:SHOWN]


def _best_name(names: Sequence[str]) -> str:
    """Return the first that is a real name. Someone who was invited without one goes by their address."""
    return next((name for name in names if name and "@" not in name), names[0])


def _merges() -> dict[uuid.UUID, uuid.UUID]:
    """Return, by the id of each merged duplicate, the id of the record in which it finally ended up."""
    query = sa.select(Lookalike.person_id, Lookalike.like_id).join(Lookalike.person)
    query = query.where(Lookalike.status == Decision.APPROVED, Person.deleted_at.is_not(None))
    into: dict[uuid.UUID, uuid.UUID] = {}
    for gone, kept in db.session.execute(query.order_by(Lookalike.decided_at)):
        into = {earlier: kept if target == gone else target for earlier, target in into.items()} | {
            gone: kept
        }
    return into


def by_id(either_id: uuid.UUID) -> DataSubject:
    """Return all that identifies a person, from the id of their user or of any of their records."""
    merges = _merges()
    record = db.session.get(Person, merges.get(either_id, either_id))
    user_id = record.user_id if record else either_id
    records = db.session.scalars(sa.select(Person).filter_by(user_id=user_id)).all() if user_id else [record]
    kept, their_memberships = {person.id: person for person in records if person}, memberships(user_id)
    if not kept and not their_memberships:
        raise AlreadyErased if log_erasure.was_person_erased(either_id) else NotFound
    duplicates = sa.select(Person).where(Person.id.in_(gone for gone, into in merges.items() if into in kept))
    everyone = [*(kept[key] for key in sorted(kept)), *db.session.scalars(duplicates)]
    words = [text for member in their_memberships for text in (member.name, member.user.email)]
    words += [text for person in everyone for text in (person.name, person.email, person.phone)]
    return DataSubject(
        name=_best_name(
            [*(member.name for member in their_memberships), *(person.name for person in everyone)]
        ),
        user_id=user_id,
        person_ids=frozenset(person.id for person in everyone),
        record_id=min(kept, default=None),
        known_as=frozenset(folded(single_line(text)) for text in words if text),
        own_words=_own_words(user_id, everyone, their_memberships),
    )


def _own_words(
    user_id: uuid.UUID | None, records: Collection[Person], their_memberships: Sequence[Membership]
) -> frozenset[str]:
    """Return the words of someone's names that no other member or person in the directory has in theirs."""
    names = [*(person.name for person in records), *(member.name for member in their_memberships)]
    # A member who gave no name is shown by their address, whose words are no name.
    theirs = [name for name in names if "@" not in name]
    others = [
        *db.session.scalars(sa.select(Person.name).where(Person.id.not_in([person.id for person in records])))
    ]
    others += db.session.scalars(sa.select(User.name).join(Membership).where(User.id != user_id))
    words = {*fuzzy_search.words_of(" ".join(theirs))} - {*fuzzy_search.words_of(" ".join(others))}
    return frozenset(word for word in words if len(word) >= SHORTEST_OWN_WORD)


def release_hold(access: Access, someone: DataSubject) -> None:
    """Release the legal hold on a person. Nobody may release their own."""
    if someone.user_id == access.user.id:
        raise Forbidden(Message("Another admin must do this, since it is about you."))
    db.session.execute(sa.delete(LegalHold).where(legal_holds.covers_person(someone)))
