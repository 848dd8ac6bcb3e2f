"""Find the directory's people, and the person who stands for a given user."""

import uuid

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core.db.database import db
from tenant_app.directory import tables
from tenant_app.directory.models import Person
from tenant_app.directory.record_editor import RecordEditor
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.access import Access

PEOPLE = tables.PEOPLE.rights
ADD_PEOPLE, READ_PEOPLE, MANAGE_PEOPLE, DELETE_PEOPLE = PEOPLE.permissions.values()


def _listed(access: Access) -> sa.Select[Person]:
    return tables.PEOPLE.seen_from(access.workspace.id)


def listing(access: Access) -> list[Person]:
    """Return the people whom the workspace can see, by name."""
    return sorted(db.session.scalars(_listed(access)), key=lambda person: person.name.casefold())


def by_id(access: Access, person_id: uuid.UUID) -> Person | None:
    return db.session.scalar(_listed(access).where(Person.id == person_id))


def own_record(access: Access) -> Person | None:
    """Return the user's own record.

    One of this workspace's is preferred to one that the head office shares.
    """
    return _of_user(access.workspace.id, access.user.id)


def _of_user(workspace_id: uuid.UUID, user_id: uuid.UUID) -> Person | None:
    query = sa.select(Person).where(Person.seen_from(workspace_id), Person.user_id == user_id)
    return db.session.scalars(query.order_by(Person.workspace_id != workspace_id)).first()


def is_in_trash(workspace_id: uuid.UUID, user_id: uuid.UUID) -> bool:
    """Return whether the user's only record in the workspace is in the trash."""
    own = sa.exists().where(Person.workspace_id == workspace_id, Person.user_id == user_id)
    return not _of_user(workspace_id, user_id) and bool(db.session.scalar(sa.select(own)))


def for_user(workspace_id: uuid.UUID, user: User, name: str = "") -> Person:
    """Return the user's record in the workspace, creating it or taking it out of the trash if needed.

    A user has one record there at most, so a new one cannot take the place of one that is in the trash.
    """
    if person := _of_user(workspace_id, user.id):
        return person
    link = {"workspace_id": workspace_id, "user_id": user.id}
    db.session.execute(
        insert(Person)
        .values(**link, name=name or user.display_name, email=user.email or "")
        .on_conflict_do_nothing()
    )
    person = db.session.scalars(sa.select(Person).filter_by(**link)).one()
    person.deleted_at = None
    return person


def save(
    access: Access, person: Person | None, name: str, email: str, phone: str, user_id: uuid.UUID | None
) -> None:
    """Change a person, or with None add one, under the data rules."""
    editor = RecordEditor.of(access, tables.PEOPLE)
    typed = {"name": name, "email": email, "phone": phone, "user_id": user_id and str(user_id)}
    present = editor.values(person)
    changed = {key: value for key, value in typed.items() if (value or None) != present[key]}
    editor.save(person, editor.read(changed, ("en",)))
