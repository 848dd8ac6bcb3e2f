from tenant_app.core.access import ADMINS, Permission, Role

ENTER = Permission("workspace.enter", frozenset(Role))
MANAGE_MEMBERS = Permission("workspace.members", ADMINS)
MANAGE_WORKSPACE = Permission("workspace.settings", ADMINS)
MANAGE_TENANT = Permission("tenant.settings", ADMINS, tenant_wide=True)
