"""What a user may do in a workspace."""

import uuid
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from tenant_app.accounts.models import User, UserStatus
from tenant_app.core import scope
from tenant_app.core.access import ADMINS, Permission, Role
from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden, NotFound
from tenant_app.tenants.models import Membership, Tenant, Workspace, WorkspaceKind


@dataclass(frozen=True)
class Access:
    """A user in a workspace. Operations take one, so that they need know no request."""

    user: User
    tenant: Tenant
    workspace: Workspace
    role: Role
    tenant_role: Role | None
    """Owner or admin, if they are one in the head office and therefore everywhere."""
    identified_by: str = "token"
    address: str | None = None

    @property
    def roles(self) -> frozenset[str]:
        """What a field's audience is compared with."""
        return frozenset({self.role.value})

    @property
    def sees_everywhere(self) -> bool:
        """From the head office, a tenant's admins see what is filled in at every location."""
        return self.tenant_role is not None and self.workspace.is_head_office

    def can(self, permission: Permission) -> bool:
        return (self.tenant_role if permission.tenant_wide else self.role) in permission.roles

    def require(self, permission: Permission) -> None:
        if not self.can(permission):
            raise Forbidden


@dataclass(frozen=True)
class Visitor:
    """Someone who has come by a public link."""

    tenant: Tenant
    workspace: Workspace
    address: str | None
    user: None = None
    roles: frozenset[str] = frozenset()
    identified_by: str = "public_link"


Filler = Access | Visitor


_Held = aliased(Workspace, name="held")
_TENANT_WIDE = sa.and_(_Held.kind == WorkspaceKind.HEAD_OFFICE, Membership.role.in_(sorted(ADMINS)))
_REACHABLE = (
    sa.select(Tenant, Workspace, Membership.role, _TENANT_WIDE)
    .select_from(Membership)
    .join(_Held, _Held.id == Membership.workspace_id)
    .join(Tenant, Tenant.id == Membership.tenant_id)
    .join(
        Workspace, sa.and_(Workspace.tenant_id == Tenant.id, sa.or_(Workspace.id == _Held.id, _TENANT_WIDE))
    )
    .where(~Membership.suspended)
    .order_by(Tenant.name, Tenant.id, Workspace.kind, Workspace.name)
)


def reachable(user: User, only: uuid.UUID | None = None) -> list[Access]:
    """The user's workspaces in every tenant, each head office before its locations."""
    query = _REACHABLE.where(Membership.user_id == user.id)
    with scope.across_tenants("a user's memberships decide which tenant to enter"):
        rows = db.session.execute(query.where(Workspace.id == only) if only else query).all()
    return _merged([(user, *row) for row in rows])


def everyone_in(workspace_id: uuid.UUID) -> list[Access]:
    """Each active user who can enter this workspace of the tenant in scope, by name."""
    query = _REACHABLE.add_columns(User).join(User, User.id == Membership.user_id)
    rows = db.session.execute(query.where(Workspace.id == workspace_id, User.status != UserStatus.SUSPENDED))
    return sorted(
        _merged([(row[-1], *row[:-1]) for row in rows]), key=lambda one: one.user.display_name.casefold()
    )


def held_by(user_id: uuid.UUID | None, workspace_id: uuid.UUID) -> Access | None:
    """What someone other than the actor may do there now, if anything."""
    user = db.session.get(User, user_id) if user_id else None
    is_active = user is not None and user.status is not UserStatus.SUSPENDED
    return next(iter(reachable(user, workspace_id)), None) if user and is_active else None


def _merged(rows: list[tuple[Any, ...]]) -> list[Access]:
    """A head-office admin may be a member of a location too, and then has the higher of two roles."""
    held: dict[tuple[User, Tenant, Workspace], list[tuple[Role, bool]]] = defaultdict(list)
    for user, tenant, workspace, role, tenant_wide in rows:
        held[user, tenant, workspace].append((role, tenant_wide))
    return [
        Access(
            *place,
            role=min((role for role, _ in roles), key=list(Role).index),
            tenant_role=next((role for role, tenant_wide in roles if tenant_wide), None),
        )
        for place, roles in held.items()
    ]


def enter(user: User, workspace_id: uuid.UUID) -> Access:
    """Put the workspace's tenant in scope. To an outsider, the workspace does not exist."""
    for access in reachable(user, workspace_id):
        scope.enter(tenant_id=access.tenant.id, actor_id=user.id)
        return access
    raise NotFound
