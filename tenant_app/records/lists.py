"""Lists of people. A list is a saved view, so it holds whoever matches its rule just now."""

import uuid
from collections.abc import Sequence
from contextlib import suppress

from tenant_app.core.database import db
from tenant_app.core.refusals import Invalid, found
from tenant_app.directory.models import Person
from tenant_app.directory.tables import PEOPLE
from tenant_app.inbox import saved
from tenant_app.inbox.models import SavedView
from tenant_app.inbox.selection import Selection
from tenant_app.records.listing import Listing
from tenant_app.tenants.access import Access


def _everyone(access: Access) -> Listing:
    access.require(PEOPLE.permission("read"))
    return Listing(access, PEOPLE, Selection())


def of(access: Access) -> list[SavedView]:
    return saved.of(_everyone(access))


def members(access: Access, list_id: uuid.UUID | None) -> Sequence[Person]:
    """With None, all of the workspace's people."""
    query = found(next((one.query for one in of(access) if one.id == list_id), None)) if list_id else ""
    return db.session.scalars(_everyone(access).but(query).query).all()


def holding(access: Access, person: Person) -> list[SavedView]:
    everyone, found_in = _everyone(access), []
    for view in saved.of(everyone):
        with suppress(Invalid):  # Its rule names a tag or a question that has gone.
            if db.session.scalar(everyone.but(view.query).query.where(Person.id == person.id)):
                found_in.append(view)
    return found_in
