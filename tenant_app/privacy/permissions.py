from tenant_app.core.access import ADMINS, Permission, Role

# Privacy has to reach an archived location too, which is what `only_reads` allows.
GUARD = Permission("privacy.submissions", ADMINS, only_reads=True)
OVERSEE = Permission("privacy.people", ADMINS, tenant_wide=True)
CLOSE = Permission("privacy.leave", frozenset({Role.OWNER}), tenant_wide=True)
