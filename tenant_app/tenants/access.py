"""What a user may do in a workspace."""

import uuid
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlalchemy.orm.attributes import set_committed_value

from tenant_app.accounts import tokens
from tenant_app.accounts.models import ApiToken, User, UserStatus
from tenant_app.core import scope
from tenant_app.core.access import ADMINS, Permission, Realm, Role
from tenant_app.core.database import db, prepared
from tenant_app.core.refusals import Conflict, Forbidden, NotFound, Refusal
from tenant_app.definition.messages import Message
from tenant_app.tenants.models import IN_FORCE, CustomRole, Membership, Tenant, Workspace, WorkspaceKind


class Suspended(Forbidden):
    code = "WORKSPACE_SUSPENDED"

    def __init__(self, workspace: Workspace) -> None:
        name = workspace.tenant.name if workspace.tenant.suspension else workspace.name
        super().__init__(
            Message("%(name)s is suspended: %(reason)s", name=name, reason=workspace.shut_because)
        )


class Archived(Conflict):
    code = "WORKSPACE_ARCHIVED"
    message = Message("This location is archived, so nothing in it can change.")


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
    custom_roles: tuple[CustomRole, ...] = ()

    @property
    def roles(self) -> frozenset[str]:
        """What a field's audience is compared with."""
        return frozenset({self.role.value, *(role.key for role in self.custom_roles)})

    @property
    def sees_everywhere(self) -> bool:
        """From the head office, a tenant's admins see what is filled in at every location."""
        return self.tenant_role is not None and self.workspace.is_head_office

    @property
    def zone(self) -> ZoneInfo:
        """The user's own."""
        return ZoneInfo(self.user.time_zone or self.workspace.time_zone)

    def holds(self, permission: Permission, field_right: str | None = None) -> bool:
        """By any of their roles. With `field_right`, by one that is not kept from that."""
        if (self.tenant_role if permission.tenant_wide else self.role) in permission.roles:
            return True
        return (self.workspace.is_head_office or not permission.tenant_wide) and any(
            permission.name in role.grants and field_right not in role.withheld for role in self.custom_roles
        )

    def can(self, permission: Permission) -> bool:
        return self._refusal(permission) is None

    def require(self, permission: Permission) -> None:
        if refusal := self._refusal(permission):
            raise refusal

    def _refusal(self, permission: Permission) -> type[Refusal] | None:
        realm = Realm.PLATFORM if self.tenant.is_system else Realm.TENANTS
        if realm not in permission.realm or not self.holds(permission):
            return Forbidden
        is_writing = not permission.only_reads and not permission.tenant_wide
        return Archived if is_writing and self.workspace.is_archived else None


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
_ITS_CUSTOM_ROLE = sa.and_(
    CustomRole.id == sa.any_(Membership.custom_role_ids),
    CustomRole.tenant_id == Tenant.id,
    CustomRole.deleted_at.is_(None),
)
_REACHABLE = (
    sa.select(Tenant, Workspace, Membership.role, _TENANT_WIDE, CustomRole)
    .select_from(Membership)
    .join(_Held, _Held.id == Membership.workspace_id)
    .join(Tenant, Tenant.id == Membership.tenant_id)
    .join(
        Workspace, sa.and_(Workspace.tenant_id == Tenant.id, sa.or_(Workspace.id == _Held.id, _TENANT_WIDE))
    )
    .outerjoin(CustomRole, _ITS_CUSTOM_ROLE)
    .where(IN_FORCE)
    .order_by(Tenant.id == scope.SYSTEM_TENANT, Tenant.name, Tenant.id, Workspace.kind, Workspace.name)
)


_THEIRS = _REACHABLE.where(Membership.user_id == sa.bindparam("user"))
_ONE = _REACHABLE.where(Workspace.id == sa.bindparam("only")).order_by(None)
_ONE_BY_USER = _ONE.where(Membership.user_id == sa.bindparam("user"))
_ONE_BY_TOKEN = (
    _ONE.add_columns(User).join(User, User.id == Membership.user_id).join(ApiToken, tokens.IS_HOLDER)
)
_ONE_OF_THEIRS = prepared(_ONE_BY_USER)
_ENTER = scope.that_sets_scope(_ONE_BY_USER, Tenant.id, Membership.user_id)
_ENTER_BY_TOKEN = scope.that_sets_scope(_ONE_BY_TOKEN, Tenant.id, Membership.user_id)


def reachable(user: User, only: uuid.UUID | None = None) -> list[Access]:
    """The user's workspaces in every tenant, each head office before its locations. Some may be suspended."""
    with scope.across_tenants("a user's memberships decide which tenant to enter"):
        rows = db.session.execute(_ONE_OF_THEIRS if only else _THEIRS, {"user": user.id, "only": only}).all()
    return _merged([(user, *row) for row in rows])


def everyone_in(workspace_id: uuid.UUID) -> list[Access]:
    """Each active user who can enter this workspace of the tenant in scope, by name."""
    query = _REACHABLE.add_columns(User).join(User, User.id == Membership.user_id)
    rows = db.session.execute(query.where(Workspace.id == workspace_id, User.status != UserStatus.SUSPENDED))
    everyone = _admitted(_merged([(row[-1], *row[:-1]) for row in rows]))
    return sorted(everyone, key=lambda one: one.user.display_name.casefold())


def held_by(user_id: uuid.UUID | None, workspace_id: uuid.UUID) -> Access | None:
    """What someone other than the actor may do there now, if anything."""
    user = db.session.get(User, user_id) if user_id else None
    is_active = user is not None and user.status is not UserStatus.SUSPENDED
    return next(_admitted(reachable(user, workspace_id)), None) if user and is_active else None


def _admitted(found: list[Access]) -> Iterator[Access]:
    return (access for access in found if not access.workspace.shut_because)


def _merged(rows: list[tuple[Any, ...]]) -> list[Access]:
    """A head-office admin may be a member of a location too, and then has the higher of two roles."""
    held: dict[tuple[User, Tenant, Workspace], list[tuple[Role, bool, CustomRole | None]]] = defaultdict(list)
    for user, tenant, workspace, role, tenant_wide, custom in rows:
        set_committed_value(workspace, "tenant", tenant)
        held[user, tenant, workspace].append((role, tenant_wide, custom))
    return [
        Access(
            *place,
            role=min((role for role, _, _ in roles), key=list(Role).index),
            tenant_role=next((role for role, tenant_wide, _ in roles if tenant_wide), None),
            custom_roles=tuple({custom for _, _, custom in roles if custom}),
        )
        for place, roles in held.items()
    ]


def enter(user: User, workspace_id: uuid.UUID) -> Access:
    """Put the workspace's tenant in scope. To an outsider, the workspace does not exist."""
    with scope.across_tenants("a user's membership decides which tenant to enter"):
        rows = scope.look_up_and_set(_ENTER, scope.current().source, user=user.id, only=workspace_id)
    for access in _merged([(user, *row) for row in rows]):
        if access.workspace.shut_because:
            raise Suspended(access.workspace)
        scope.enter(tenant_id=access.tenant.id, actor_id=user.id)
        return access
    raise NotFound


def enter_by_token(token: str, workspace_id: uuid.UUID) -> Access | None:
    """As `tokens.holder` and then `enter`, in one statement. None if either would refuse."""
    with scope.across_tenants("a token and its user's membership decide which tenant to enter"):
        rows = scope.look_up_and_set(
            _ENTER_BY_TOKEN, "api", digest=tokens.digest_of(token), only=workspace_id
        )
    if access := next(_admitted(_merged([(row[-1], *row[:-1]) for row in rows])), None):
        scope.enter(tenant_id=access.tenant.id, actor_id=access.user.id, source="api")
    return access
