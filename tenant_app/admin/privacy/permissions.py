"""Define the permissions to erase submissions, answer a person's request, and delete the organization."""

from tenant_app.core.access import ADMINS, Permission, Role

# Erasing must work in an archived location too, and there only permissions with `only_reads` hold.
GUARD = Permission("privacy.submissions", ADMINS, only_reads=True)
OVERSEE = Permission("privacy.people", ADMINS, tenant_wide=True)
CLOSE = Permission("privacy.leave", frozenset({Role.OWNER}), tenant_wide=True)
