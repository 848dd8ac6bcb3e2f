import uuid
from collections.abc import Callable

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.accounts.models import User
from tenant_app.core.access import MANAGERS, Permission
from tenant_app.core.database import db, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.words import email_address, phone_number
from tenant_app.definition.messages import Message
from tenant_app.directory.models import Person
from tenant_app.tenants import capabilities, field_rights, members, organizations
from tenant_app.tenants.access import Access
from tenant_app.trash import trash

READ_PEOPLE = Permission("people.read", MANAGERS, only_reads=True)
ADD_PEOPLE = Permission("people.create", MANAGERS, needs=READ_PEOPLE)
MANAGE_PEOPLE = Permission("people.manage", MANAGERS, needs=READ_PEOPLE)
DELETE_PEOPLE = Permission("people.delete", MANAGERS, needs=READ_PEOPLE)

PEOPLE = capabilities.Kind(
    "people",
    Message("People"),
    ADD_PEOPLE,
    READ_PEOPLE,
    MANAGE_PEOPLE,
    DELETE_PEOPLE,
    fields={"email": Message("E-mail"), "phone": Message("Phone"), "user_id": Message("Signs in as")},
)

capabilities.register("members", PEOPLE)
trash.register(trash.Kind(Person, Message("Person"), "user", DELETE_PEOPLE, lambda person: person.name))


def _listed(access: Access) -> sa.Select[Person]:
    return sa.select(Person).filter_by(workspace_id=access.workspace.id, deleted_at=None)


def listing(access: Access) -> list[Person]:
    return sorted(db.session.scalars(_listed(access)), key=lambda person: person.name.casefold())


def by_id(access: Access, person_id: uuid.UUID) -> Person | None:
    return db.session.scalar(_listed(access).where(Person.id == person_id))


def own(access: Access) -> Person | None:
    return db.session.scalar(_listed(access).where(Person.user_id == access.user.id))


def for_user(workspace_id: uuid.UUID, user: User, name: str = "") -> Person:
    """The user's record in the workspace, which is made if they have none."""
    link = {"workspace_id": workspace_id, "user_id": user.id}
    db.session.execute(
        insert(Person)
        .values(**link, name=name or user.display_name, email=user.email or "")
        .on_conflict_do_nothing()
    )
    return db.session.scalars(sa.select(Person).filter_by(**link)).one()


def save(
    access: Access, person: Person | None, name: str, email: str, phone: str, user_id: uuid.UUID | None
) -> None:
    """Change a person, or with None add one."""
    email, phone = _normal("email", email_address, email), _normal("phone", phone_number, phone)
    field_rights.check(access, PEOPLE, person, {"email": email, "phone": phone, "user_id": user_id})
    if user_id and user_id != (person and person.user_id):
        _check_link(access, person, user_id)
    person = person or Person(workspace_id=access.workspace.id)
    person.name, person.email, person.phone, person.user_id = name, email, phone, user_id
    store(person)


def _normal(name: str, read: Callable[[str], str], typed: str) -> str:
    try:
        return typed and read(typed)
    except Unreadable as why:
        raise Invalid.at(name, why.message) from None


def _check_link(access: Access, person: Person | None, user_id: uuid.UUID) -> None:
    organizations.lock_tenant()
    if user_id not in {member.user_id for member in members.of(access)}:
        raise Invalid.at("user_id", Message("Choose someone from the list."))
    # It would let them read everything about this person, restricted answers included.
    if person and user_id == access.user.id and not access.tenant_role:
        raise Invalid.at("user_id", Message("Ask an admin of the head office to link this person to you."))
    if db.session.scalar(sa.select(Person.id).filter_by(workspace_id=access.workspace.id, user_id=user_id)):
        raise Invalid.at(
            "user_id", Message("Another person, perhaps in the trash, is linked to that member.")
        )
