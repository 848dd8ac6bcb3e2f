"""List, create and change the custom roles that a tenant defines for itself."""

import uuid
from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa

from tenant_app.core.authorization import Permission, Role
from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.slugs import free_slug
from tenant_app.definition import audiences
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded
from tenant_app.organizations.tenants import capabilities, tenancy
from tenant_app.organizations.tenants.models import CustomRole, Membership

MAX_ROLES = 50

_NOT_TRASHED = sa.select(CustomRole).filter_by(deleted_at=None)


def listing() -> Sequence[CustomRole]:
    return db.session.scalars(_NOT_TRASHED.order_by(sa.func.lower(CustomRole.name))).all()


def names() -> dict[str, str]:
    """Return each custom role's name by its key."""
    return {role.key: role.name for role in listing()}


def by_id(role_id: uuid.UUID) -> CustomRole:
    return found(db.session.scalar(_NOT_TRASHED.filter_by(id=role_id)))


def holders(role: CustomRole) -> int:
    """Return how many users have the role."""
    query = sa.select(sa.func.count(Membership.user_id.distinct())).filter_by(deleted_at=None)
    return db.session.scalars(query.where(Membership.custom_role_ids.contains([role.id]))).one()


def save(role: CustomRole | None, name: str, ticked: Collection[str]) -> CustomRole:
    """Change a role, or with None add one. `ticked` names the permissions and field rights that it gets.

    A permission brings along those that it needs.
    """
    tenancy.lock_tenant()
    check_name_and_count(role, name)
    if not role:
        # Keys of roles in the trash count too, because forms may still name them.
        taken = (
            key.removeprefix(audiences.CUSTOM_PREFIX) for key in db.session.scalars(sa.select(CustomRole.key))
        )
        key = audiences.CUSTOM_PREFIX + free_slug(name, taken, "custom")
        role = CustomRole(workspace_id=tenancy.head_office().id, key=key)
    offered = (permission for kind in capabilities.kinds() for permission in kind.permissions.values())
    chosen = (permission for permission in offered if permission.name in ticked)
    granted = {needed.name for permission in chosen for needed in _with_prerequisites(permission)}
    role.name, role.grants, role.withheld = name, sorted(granted), sorted(field_rights() - set(ticked))
    store(role)
    return role


def check_name_and_count(role: CustomRole | None, name: str) -> None:
    """Raise `Invalid` if there is no room for the role, or a custom or built-in role has its name."""
    others = [other.name for other in listing() if other is not role]
    if len(others) >= MAX_ROLES:
        raise Invalid.at(
            "name", Message("An organization can have at most %(limit)s roles of its own.", limit=MAX_ROLES)
        )
    if folded(name) in map(folded, [*others, *Role, *(str(built_in.label) for built_in in Role)]):
        raise Invalid.at("name", Message("Another role has that name."))


def field_rights() -> set[str]:
    """Return the name of every right to a single field, such as `people.phone.read`."""
    return {
        kind.right(name, verb)
        for kind in capabilities.kinds()
        for name in kind.fields
        for verb in capabilities.VERBS
    }


def ticks_of(role: CustomRole | Role | None) -> set[str]:
    """Return the permissions and field rights that a role has, in the form that `save` takes.

    None stands for a new role, which has no permission and is denied no field.
    """
    if isinstance(role, CustomRole):
        return {*role.grants, *field_rights()} - {*role.withheld}
    permissions = (permission for kind in capabilities.kinds() for permission in kind.permissions.values())
    return field_rights() | {permission.name for permission in permissions if role in permission.roles}


def _with_prerequisites(permission: Permission | None) -> Iterator[Permission]:
    while permission:
        yield permission
        permission = permission.needs
