"""Define the console's permissions: one for all platform admins, and one for superadmins."""

from tenant_app.core.access import ADMINS, Permission, Realm, Role

OPERATE = Permission("platform.operate", ADMINS, realm=Realm.PLATFORM)
GOVERN = Permission("platform.govern", frozenset({Role.OWNER}), realm=Realm.PLATFORM)
