"""Define the permissions to erase submissions, answer a person's request, and delete the organization."""

from tenant_app.core.authorization import ADMINS, Permission, Role

# Erasing must work in an archived location too, and there only permissions with `only_reads` hold.
MANAGE_SUBMISSION_PRIVACY = Permission("privacy.submissions", ADMINS, only_reads=True)
MANAGE_PERSON_PRIVACY = Permission("privacy.people", ADMINS, tenant_wide=True)
DELETE_ORGANIZATION = Permission("privacy.leave", frozenset({Role.OWNER}), tenant_wide=True)
