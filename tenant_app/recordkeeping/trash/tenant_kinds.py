"""Describe memberships and custom roles for the trash, since `tenants` may not import this package."""

import uuid

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import members, roles, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import CustomRole, Membership
from tenant_app.organizations.tenants.permissions import MANAGE_TENANT, REMOVE_MEMBERS
from tenant_app.recordkeeping.audit.models import ChangeLogEntry
from tenant_app.recordkeeping.trash import trash


def _restore_member(access: Access, membership_id: uuid.UUID) -> None:
    members.lock_for_change(access, membership_id, removed=True).deleted_at = None


def _restore_role(_: Access, role_id: uuid.UUID) -> None:
    tenancy.lock_tenant()
    role = db.session.get_one(CustomRole, role_id)
    roles.check_name_and_count(role, role.name)
    role.deleted_at = None


MEMBERSHIP_TRASH_KIND = trash.TrashKind(
    Membership,
    Message("Member"),
    "user",
    REMOVE_MEMBERS,
    lambda member: member.name,
    None,
    _restore_member,
)
"""How the trash lists and restores a member."""
CUSTOM_ROLE_TRASH_KIND = trash.TrashKind(
    CustomRole, Message("Role"), "shield", MANAGE_TENANT, lambda role: role.name, None, _restore_role
)
"""How the trash lists and restores a role."""


KEEP_IN_TRASH: dict[str, list[sa.ColumnElement[bool]]] = {
    # A removed membership lets the tenant see who wrote something, so only unanswered invitations are
    # deleted.
    "memberships": [
        Membership.invited_until.is_(None),
        # They were a member before this invitation.
        sa.exists().where(ChangeLogEntry.actor_id == Membership.user_id),
    ],
    # Forms name a role by its key, so a role is never deleted.
    "custom_roles": [sa.true()],
}
"""By table, the conditions under which a row stays when the trash is emptied."""
