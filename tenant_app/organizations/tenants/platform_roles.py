"""Appoint and remove the platform's admins, who run the whole installation.

A platform role is stored only as a membership of the system tenant, so the two can never disagree.
"""

import enum

import sqlalchemy as sa

from tenant_app.core.authorization import Role
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.organizations.accounts import users
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants import members, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Membership


class PlatformRole(enum.StrEnum):
    """Names the two platform roles. They are the system tenant's owners and admins."""

    SUPERADMIN = "superadmin"
    ADMIN = "admin"

    @property
    def role(self) -> Role:
        return Role.OWNER if self is PlatformRole.SUPERADMIN else Role.ADMIN

    @property
    def label(self) -> Message:
        return Message("Superadmin") if self is PlatformRole.SUPERADMIN else Message("Platform admin")

    @property
    def summary(self) -> Message:
        if self is PlatformRole.SUPERADMIN:
            return Message("Also manages plans and platform roles.")
        return Message("Manages organizations and the global library, and sees the queues.")

    @classmethod
    def of(cls, role: Role) -> "PlatformRole":
        return cls.SUPERADMIN if role is Role.OWNER else cls.ADMIN


def set_role(user: User, held: PlatformRole | None) -> Membership | None:
    """Give a user a platform role, or with None take it away.

    Return their membership if they have just gained a role and had none, or else None.
    """
    with scope.within(tenant_id=scope.SYSTEM_TENANT):
        tenancy.lock_tenant()
        member = db.session.scalar(sa.select(Membership).filter_by(user_id=user.id))
        is_new = not member or member.deleted_at is not None
        if held:
            member = member or Membership(workspace_id=tenancy.head_office().id, user_id=user.id)
            member.role, member.deleted_at = held.role, None
            store(member)
        elif member and not is_new:
            member.deleted_at = now()
    return member if held and is_new else None


def appoint(access: Access, email: str, role: PlatformRole) -> None:
    """Give someone else a platform role, as a superadmin. If they had none, mail them a sign-in link."""
    user = users.find_or_invite(email)
    if user.id == access.user.id:
        raise Invalid.at("email", Message("You cannot change your own role."))
    for member in (present for present in members.of(access) if present.user_id == user.id):
        # This checks the user's role again under a lock, so two superadmins cannot demote each other at once.
        members.lock_for_change(access, member.id)
    if added := set_role(user, role):
        members.send_invitation(access, added)
