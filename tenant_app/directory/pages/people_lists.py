"""Find the saved lists of people, and who is on them.

A list is a saved view of the people table, so it holds whoever matches its filters at the moment.
"""

import uuid
from collections.abc import Sequence
from contextlib import suppress

from tenant_app.core.db.database import db
from tenant_app.core.refusals import Invalid, found
from tenant_app.directory.models import Person
from tenant_app.directory.pages.record_list import RecordList
from tenant_app.directory.tables import PEOPLE
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.inbox import saved_view_store
from tenant_app.results.inbox.models import SavedView
from tenant_app.results.inbox.selection import Selection


def _everyone(access: Access) -> RecordList:
    access.require(PEOPLE.permission("read"))
    return RecordList(access, PEOPLE, Selection())


def of(access: Access) -> list[SavedView]:
    """Return the saved lists that the user can see."""
    return saved_view_store.views_for(_everyone(access))


def members(access: Access, list_id: uuid.UUID | None) -> Sequence[Person]:
    """Return the people on a list, or with None all of the workspace's people."""
    query = found(next((view.query for view in of(access) if view.id == list_id), None)) if list_id else ""
    return db.session.scalars(_everyone(access).but(query).query).all()


def containing(access: Access, person: Person) -> list[SavedView]:
    """Return the saved lists that the person is on."""
    everyone, found_in = _everyone(access), []
    for view in saved_view_store.views_for(everyone):
        # A list's filter may name a tag or a question that no longer exists.
        with suppress(Invalid):
            if db.session.scalar(everyone.but(view.query).query.where(Person.id == person.id)):
                found_in.append(view)
    return found_in
