"""Define the permissions to enter a workspace, change its settings and manage its members."""

from tenant_app.core.authorization import ADMINS, Permission, Realm, Role
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import capabilities

ENTER = Permission("workspace.enter", frozenset(Role), only_reads=True, realm=Realm.BOTH)
TAKE_PART = Permission("workspace.take_part", frozenset(Role))
"""Lets a member of any role work on something that is theirs, such as a submission handed to them."""
MANAGE_WORKSPACE = Permission("workspace.settings", ADMINS)
MANAGE_TENANT = Permission("tenant.settings", ADMINS, tenant_wide=True)

READ_MEMBERS = Permission("members.read", ADMINS, only_reads=True)
INVITE = Permission("members.invite", ADMINS, needs=READ_MEMBERS)
MANAGE_MEMBERS = Permission("workspace.members", ADMINS, needs=READ_MEMBERS)
REMOVE_MEMBERS = Permission("members.remove", ADMINS, needs=READ_MEMBERS)
LEAVE = Permission("members.leave", frozenset(Role), only_reads=True)
TRANSFER = Permission("members.transfer", frozenset({Role.OWNER}))

RECORD_KIND = capabilities.RecordKind(
    "members",
    Message("Members"),
    INVITE,
    READ_MEMBERS,
    MANAGE_MEMBERS,
    REMOVE_MEMBERS,
    Message("Create lets them invite people."),
)
"""What a custom role can be allowed to do with members."""
