"""Define the console's permissions: one for all platform admins, and one for superadmins."""

from tenant_app.core.authorization import ADMINS, Permission, Realm, Role

OPERATE_PLATFORM = Permission("platform.operate", ADMINS, realm=Realm.PLATFORM)
GOVERN_PLATFORM = Permission("platform.govern", frozenset({Role.OWNER}), realm=Realm.PLATFORM)
