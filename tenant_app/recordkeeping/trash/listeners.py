"""Register memberships and custom roles with the trash, since `tenants` may not import this package."""

import uuid

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import members, roles, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import CustomRole, Membership
from tenant_app.organizations.tenants.permissions import MANAGE_TENANT, REMOVE_MEMBERS
from tenant_app.recordkeeping.audit.models import ChangeLogEntry
from tenant_app.recordkeeping.trash import purge, trash


def _restore_member(access: Access, membership_id: uuid.UUID) -> None:
    members.lock_for_change(access, membership_id, removed=True).deleted_at = None


def _restore_role(_: Access, role_id: uuid.UUID) -> None:
    tenancy.lock_tenant()
    role = db.session.get_one(CustomRole, role_id)
    roles.check_name_and_count(role, role.name)
    role.deleted_at = None


trash.register(
    trash.TrashKind(
        Membership,
        Message("Member"),
        "user",
        REMOVE_MEMBERS,
        lambda member: member.name,
        None,
        _restore_member,
    )
)
trash.register(
    trash.TrashKind(
        CustomRole, Message("Role"), "shield", MANAGE_TENANT, lambda role: role.name, None, _restore_role
    )
)

# A removed membership lets the tenant see who wrote something, so only unanswered invitations are deleted.
purge.KEEP_CONDITIONS["memberships"] += [
    Membership.invited_until.is_(None),
    sa.exists().where(
        ChangeLogEntry.actor_id == Membership.user_id
    ),  # They were a member before this invitation.
]
# Forms name a role by its key, so a role is never deleted.
purge.KEEP_CONDITIONS["custom_roles"].append(sa.true())
