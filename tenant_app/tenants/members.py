"""Inviting people to a workspace, and changing what they may do there."""

import uuid
from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager

from tenant_app.accounts import users
from tenant_app.accounts.models import User, UserStatus
from tenant_app.core.access import ADMINS, Role
from tenant_app.core.database import db, store
from tenant_app.core.events import Event
from tenant_app.core.refusals import Forbidden, Invalid, found
from tenant_app.definition.messages import Message
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access, reachable
from tenant_app.tenants.models import Membership, Workspace, WorkspaceKind

MEMBER_INVITED = Event("member.invited")


def _in(access: Access) -> sa.Select[Membership]:
    query = sa.select(Membership).join(User).options(contains_eager(Membership.user))
    return query.where(Membership.workspace_id == access.workspace.id)


def of(access: Access) -> Sequence[Membership]:
    return db.session.scalars(_in(access).order_by(sa.func.lower(User.name), User.email)).all()


def admins_of(workspace_id: uuid.UUID) -> Sequence[User]:
    """The workspace's own owners and admins, and the head office's."""
    query = sa.select(User).join(Membership).join(Membership.workspace).distinct()
    here = sa.or_(Workspace.id == workspace_id, Workspace.kind == WorkspaceKind.HEAD_OFFICE)
    active = sa.and_(~Membership.suspended, User.status != UserStatus.SUSPENDED)
    return db.session.scalars(query.where(here, active, Membership.role.in_(sorted(ADMINS)))).all()


def grantable(access: Access) -> list[Role]:
    """Nobody grants more than they hold."""
    return [role for role in Role if not role.outranks(access.role)]


def may_change(access: Access, member: Membership) -> bool:
    """Nobody changes their own membership, so the last owner always remains."""
    return member.user_id != access.user.id and member.role in grantable(access)


def for_change(access: Access, membership_id: uuid.UUID) -> Membership:
    organizations.lock_tenant()
    member = found(db.session.scalar(_in(access).where(Membership.id == membership_id)))
    # Asked again under the lock: two owners must not suspend each other at the same moment.
    if not any(may_change(fresh, member) for fresh in reachable(access.user, access.workspace.id)):
        raise Forbidden
    return member


def invite(access: Access, email: str, role: Role, name: str = "") -> Membership:
    _check_grant(access, role)
    organizations.lock_tenant()
    user = users.find_or_invite(email, name)
    if db.session.scalar(_in(access).where(Membership.user_id == user.id)):
        raise Invalid.at("email", Message("That person is already a member here."))
    member = Membership(workspace_id=access.workspace.id, user_id=user.id, role=role)
    store(member)
    send_invitation(access, member)
    return member


def send_invitation(access: Access, member: Membership) -> None:
    MEMBER_INVITED.emit(membership_id=member.id, inviter_id=access.user.id)


def change_role(access: Access, member: Membership, role: Role) -> None:
    _check_grant(access, role)
    member.role = role


def _check_grant(access: Access, role: Role) -> None:
    if role not in grantable(access):
        raise Forbidden(Message("You cannot give a role above your own."))
