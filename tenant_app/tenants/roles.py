"""A tenant's own roles."""

import uuid
from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa

from tenant_app.core.access import Permission, Role
from tenant_app.core.database import db, store
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.slugs import free_slug
from tenant_app.definition import audiences
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded
from tenant_app.tenants import capabilities, organizations
from tenant_app.tenants.models import CustomRole, Membership

MOST = 50

_KEPT = sa.select(CustomRole).filter_by(deleted_at=None)


def listing() -> Sequence[CustomRole]:
    return db.session.scalars(_KEPT.order_by(sa.func.lower(CustomRole.name))).all()


def names() -> dict[str, str]:
    return {role.key: role.name for role in listing()}


def by_id(role_id: uuid.UUID) -> CustomRole:
    return found(db.session.scalar(_KEPT.filter_by(id=role_id)))


def holders(role: CustomRole) -> int:
    query = sa.select(sa.func.count(Membership.user_id.distinct())).filter_by(deleted_at=None)
    return db.session.scalars(query.where(Membership.custom_role_ids.contains([role.id]))).one()


def save(role: CustomRole | None, name: str, ticked: Collection[str]) -> CustomRole:
    """Change a role, or with None add one. `ticked` names its permissions and its field rights."""
    organizations.lock_tenant()
    refuse_clash(role, name)
    if not role:
        taken = (
            key.removeprefix(audiences.CUSTOM_PREFIX) for key in db.session.scalars(sa.select(CustomRole.key))
        )
        key = audiences.CUSTOM_PREFIX + free_slug(name, taken, "custom")
        role = CustomRole(workspace_id=organizations.head_office().id, key=key)
    offered = (permission for kind in capabilities.kinds() for permission in kind.permissions.values())
    granted = {needed.name for one in offered if one.name in ticked for needed in _with_needs(one)}
    role.name, role.grants, role.withheld = name, sorted(granted), sorted(field_rights() - set(ticked))
    store(role)
    return role


def refuse_clash(role: CustomRole | None, name: str) -> None:
    others = [one.name for one in listing() if one is not role]
    if len(others) >= MOST:
        raise Invalid.at(
            "name", Message("An organization can have at most %(limit)s roles of its own.", limit=MOST)
        )
    if folded(name) in map(folded, [*others, *Role, *(str(one.label) for one in Role)]):
        raise Invalid.at("name", Message("Another role has that name."))


def field_rights() -> set[str]:
    return {
        kind.right(name, verb)
        for kind in capabilities.kinds()
        for name in kind.fields
        for verb in capabilities.VERBS
    }


def ticks_of(role: CustomRole | Role | None) -> set[str]:
    """The reverse of `save`. A new role may do nothing, and is kept from no field."""
    if isinstance(role, CustomRole):
        return {*role.grants, *field_rights()} - {*role.withheld}
    permissions = (permission for kind in capabilities.kinds() for permission in kind.permissions.values())
    return field_rights() | {permission.name for permission in permissions if role in permission.roles}


def _with_needs(permission: Permission | None) -> Iterator[Permission]:
    while permission:
        yield permission
        permission = permission.needs
