"""Decide which workspaces a user can enter, and what they may do in each.

A user can enter the workspaces of which they are a member. The head office's owners and admins can also enter
every location. Roles are read afresh for each request, so a change takes effect at once.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlalchemy.orm.attributes import set_committed_value

from tenant_app.core.authorization import ADMINS, Permission, Realm, Role
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, prepared
from tenant_app.core.refusals import Conflict, Forbidden, NotFound, Refusal
from tenant_app.definition.messages import Message
from tenant_app.organizations.accounts import tokens
from tenant_app.organizations.accounts.models import ApiToken, User, UserStatus
from tenant_app.organizations.tenants.models import (
    IS_ACTIVE_MEMBERSHIP,
    CustomRole,
    Membership,
    Tenant,
    Workspace,
    WorkspaceKind,
)


class WorkspaceSuspended(Forbidden):
    """Is raised on entering a suspended workspace, or any workspace of a suspended tenant."""

    code = "WORKSPACE_SUSPENDED"

    def __init__(self, workspace: Workspace) -> None:
        name = workspace.tenant.name if workspace.tenant.suspension else workspace.name
        super().__init__(
            Message("%(name)s is suspended: %(reason)s", name=name, reason=workspace.suspension_reason)
        )


class WorkspaceArchived(Conflict):
    """Is raised on trying to change something in an archived location."""

    code = "WORKSPACE_ARCHIVED"
    message = Message("This location is archived, so nothing in it can change.")


@dataclass(frozen=True)
class Access:
    """Describes a user in one workspace. Operations take one, so that they need no request."""

    user: User
    tenant: Tenant
    workspace: Workspace
    role: Role
    tenant_role: Role | None
    """Owner or admin, if the user has that role in the head office and so in every workspace."""
    identified_by: str = "token"
    """How the user signed in, as in `BrowserSession.identified_by`, or `token`."""
    address: str | None = None
    """The IP address of the request."""
    custom_roles: tuple[CustomRole, ...] = ()

    @property
    def roles(self) -> frozenset[str]:
        """Return the keys of the built-in and custom roles, to compare with a field's audience."""
        return frozenset({self.role.value, *(role.key for role in self.custom_roles)})

    @property
    def sees_everywhere(self) -> bool:
        """Return whether the user sees all locations' records, as a tenant's admins do at the head office."""
        return self.tenant_role is not None and self.workspace.is_head_office

    @property
    def zone(self) -> ZoneInfo:
        """Return the user's own time zone, or else the workspace's."""
        return ZoneInfo(self.user.time_zone or self.workspace.time_zone)

    def holds(self, permission: Permission, field_right: str | None = None) -> bool:
        """Return whether any of the user's roles grants the permission, whatever the workspace's status.

        With `field_right`, such as `people.phone.read`, a custom role counts only if it is not denied that
        right.
        """
        if (self.tenant_role if permission.tenant_wide else self.role) in permission.roles:
            return True
        return (self.workspace.is_head_office or not permission.tenant_wide) and any(
            permission.name in role.grants and field_right not in role.withheld for role in self.custom_roles
        )

    def can(self, permission: Permission) -> bool:
        """Return whether the user holds the permission, and may use it in this workspace as it stands."""
        return self._refusal(permission) is None

    def require(self, permission: Permission) -> None:
        """Raise `Forbidden` or `WorkspaceArchived` unless the user can use the permission here."""
        if refusal := self._refusal(permission):
            raise refusal

    def _refusal(self, permission: Permission) -> type[Refusal] | None:
        realm = Realm.PLATFORM if self.tenant.is_system else Realm.TENANTS
        if realm not in permission.realm or not self.holds(permission):
            return Forbidden
        is_writing = not permission.only_reads and not permission.tenant_wide
        return WorkspaceArchived if is_writing and self.workspace.is_archived else None


@dataclass(frozen=True)
class Visitor:
    """Stands in for an `Access` when someone fills a form by a link, without signing in."""

    tenant: Tenant
    workspace: Workspace
    address: str | None
    user: None = None
    roles: frozenset[str] = frozenset()
    identified_by: str = "public_link"


Filler = Access | Visitor
"""Anyone who can fill a form: a member, or a visitor with a link."""


# In these queries `_MemberOf` is the workspace of the membership, and `Workspace` is one that the membership
# opens. They differ for the head office's admins. There is a row for each custom role.
_MemberOf = aliased(Workspace, name="held")
_IS_TENANT_ADMIN = sa.and_(_MemberOf.kind == WorkspaceKind.HEAD_OFFICE, Membership.role.in_(sorted(ADMINS)))
_ITS_CUSTOM_ROLE = sa.and_(
    CustomRole.id == sa.any_(Membership.custom_role_ids),
    CustomRole.tenant_id == Tenant.id,
    CustomRole.deleted_at.is_(None),
)
_ACCESSIBLE = (
    sa.select(Tenant, Workspace, Membership.role, _IS_TENANT_ADMIN, CustomRole)
    .select_from(Membership)
    .join(_MemberOf, _MemberOf.id == Membership.workspace_id)
    .join(Tenant, Tenant.id == Membership.tenant_id)
    .join(
        Workspace,
        sa.and_(Workspace.tenant_id == Tenant.id, sa.or_(Workspace.id == _MemberOf.id, _IS_TENANT_ADMIN)),
    )
    .outerjoin(CustomRole, _ITS_CUSTOM_ROLE)
    .where(IS_ACTIVE_MEMBERSHIP)
    .order_by(Tenant.id == scope.SYSTEM_TENANT, Tenant.name, Tenant.id, Workspace.kind, Workspace.name)
)


# These are built once, since nearly every request runs one of them.
_ALL_BY_USER = _ACCESSIBLE.where(Membership.user_id == sa.bindparam("user"))
_ONE = _ACCESSIBLE.where(Workspace.id == sa.bindparam("only")).order_by(None)
_ONE_BY_USER = _ONE.where(Membership.user_id == sa.bindparam("user"))
_ONE_BY_TOKEN = (
    _ONE.add_columns(User).join(User, User.id == Membership.user_id).join(ApiToken, tokens.MATCHES_TOKEN)
)
_PREPARED_ONE_BY_USER = prepared(_ONE_BY_USER)
_ENTER = scope.that_sets_scope(_ONE_BY_USER, Tenant.id, Membership.user_id)
_ENTER_BY_TOKEN = scope.that_sets_scope(_ONE_BY_TOKEN, Tenant.id, Membership.user_id)


def accessible_workspaces(user: User, only: uuid.UUID | None = None) -> list[Access]:
    """Return an `Access` for each workspace that the user belongs to, in every tenant, or for `only` one.

    Each head office comes before its locations. Suspended workspaces are included.
    """
    with scope.across_tenants("a user's memberships decide which tenant to enter"):
        rows = db.session.execute(
            _PREPARED_ONE_BY_USER if only else _ALL_BY_USER, {"user": user.id, "only": only}
        ).all()
    return _accesses_from([(user, *row) for row in rows])


def everyone_in(workspace_id: uuid.UUID) -> list[Access]:
    """Return an `Access` for each user who can enter this workspace of the current tenant, by name."""
    query = _ACCESSIBLE.add_columns(User).join(User, User.id == Membership.user_id)
    rows = db.session.execute(query.where(Workspace.id == workspace_id, User.status != UserStatus.SUSPENDED))
    everyone = _not_suspended(_accesses_from([(row[-1], *row[:-1]) for row in rows]))
    return sorted(everyone, key=lambda access: access.user.display_name.casefold())


def access_of(user_id: uuid.UUID | None, workspace_id: uuid.UUID) -> Access | None:
    """Return any user's present `Access` to a workspace, or None if they cannot enter it.

    Unlike `enter`, it leaves the database scope as it is.
    """
    user = db.session.get(User, user_id) if user_id else None
    is_active = user is not None and user.status is not UserStatus.SUSPENDED
    return (
        next(_not_suspended(accessible_workspaces(user, workspace_id)), None) if user and is_active else None
    )


def _not_suspended(accesses: list[Access]) -> Iterator[Access]:
    return (access for access in accesses if not access.workspace.suspension_reason)


def _accesses_from(rows: list[tuple[Any, ...]]) -> list[Access]:
    """Combine the rows of `_ACCESSIBLE`, each led by its user, into one `Access` a user and workspace.

    A head-office admin may be a member of a location too, and then has the higher of the two roles.
    """
    roles_by_place: dict[tuple[User, Tenant, Workspace], list[tuple[Role, bool, CustomRole | None]]] = (
        defaultdict(list)
    )
    for user, tenant, workspace, role, tenant_wide, custom in rows:
        # Fill the relationship here. Row-level security would hide another tenant from a lazy load.
        set_committed_value(workspace, "tenant", tenant)
        roles_by_place[user, tenant, workspace].append((role, tenant_wide, custom))
    return [
        Access(
            *place,
            # `Role` lists its members from the highest to the lowest.
            role=min((role for role, _, _ in roles), key=list(Role).index),
            tenant_role=next((role for role, tenant_wide, _ in roles if tenant_wide), None),
            custom_roles=tuple({custom for _, _, custom in roles if custom}),
        )
        for place, roles in roles_by_place.items()
    ]


def enter(user: User, workspace_id: uuid.UUID) -> Access:
    """Put the workspace's tenant in the database scope, and return the user's `Access` there.

    Raise `NotFound` for an outsider, who must not learn that it exists, or `WorkspaceSuspended`.
    """
    with scope.across_tenants("a user's membership decides which tenant to enter"):
        rows = scope.look_up_and_set(_ENTER, scope.current().source, user=user.id, only=workspace_id)
    for access in _accesses_from([(user, *row) for row in rows]):
        if access.workspace.suspension_reason:
            raise WorkspaceSuspended(access.workspace)
        scope.enter(tenant_id=access.tenant.id, actor_id=user.id)
        return access
    raise NotFound


def enter_by_token(token: str, workspace_id: uuid.UUID) -> Access | None:
    """Look up an API token's user and `enter` the workspace as them, in one statement.

    Return None if either step would refuse.
    """
    with scope.across_tenants("a token and its user's membership decide which tenant to enter"):
        rows = scope.look_up_and_set(
            _ENTER_BY_TOKEN, "api", digest=tokens.digest_of(token), only=workspace_id
        )
    if access := next(_not_suspended(_accesses_from([(row[-1], *row[:-1]) for row in rows])), None):
        scope.enter(tenant_id=access.tenant.id, actor_id=access.user.id, source="api")
    return access
