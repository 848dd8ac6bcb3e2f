"""What the fields that look things up offer, and what their answers keep of it."""

import uuid
from collections.abc import Collection
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.definition.fields.lookups import Availability, ContactField, Lookup, TagsField
from tenant_app.definition.text import folded
from tenant_app.directory import people, slots, tags
from tenant_app.directory.models import STANDS, Contact, ShiftClaim, TimeSlot
from tenant_app.directory.tables import TABLES, TIME_SLOTS
from tenant_app.tenants.access import Access, Filler

Described = dict[str, dict[str, Any]]
"""By id, what an answer holds."""


def offered(filler: Filler, question: Lookup) -> Described:
    """In the order in which they are shown."""
    if isinstance(question, Availability):
        return _described(question, slots.in_order(filler.workspace, _slots_for(filler, question)))
    found = among(filler, question, None)
    return (
        found if question.multiple else dict(sorted(found.items(), key=lambda pair: folded(pair[1]["name"])))
    )


def _slots_for(filler: Filler, question: Availability) -> sa.ColumnElement[bool]:
    if not question.claimed:
        return sa.and_(slots.is_ahead(filler.workspace), slots.HAS_ROOM)
    if not isinstance(filler, Access):
        return sa.false()
    claims = sa.select(ShiftClaim.slot_id).where(STANDS).filter_by(workspace_id=filler.workspace.id)
    # A manager can report an absence for anyone.
    if not filler.can(TIME_SLOTS.permission("update")):
        person = people.own(filler)
        claims = claims.filter_by(person_id=person and person.id)
    return sa.and_(slots.is_current(filler.workspace), TimeSlot.id.in_(claims))


def among(filler: Filler, question: Lookup, ids: Collection[str] | None) -> Described:
    """Those of these ids that are valid answers. A shift that has begun is one: the form may have waited."""
    if not filler.user and not question.for_visitors:
        return {}
    if isinstance(question, TagsField):
        return {
            key: {"id": key, "name": name}
            for key, name in tags.offered(filler.workspace.id, question.kind).items()
        }
    table = TABLES[question.table]
    query = table.seen_from(filler.workspace.id)
    if ids is not None:
        query = query.where(table.model.id.in_(map(uuid.UUID, ids)))
    if isinstance(question, ContactField) and question.category:
        query = query.where(Contact.category == question.category)
    return _described(question, db.session.scalars(query).all())


def _described(question: Lookup, records: Collection[Any]) -> Described:
    return {
        str(one.id): {"id": str(one.id), "name": TABLES[question.table].title(one)}
        | ({"phone": one.phone} if isinstance(one, Contact) and one.phone else {})
        for one in records
    }
