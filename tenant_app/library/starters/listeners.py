"""Installs Sidework's ready-made forms and documents each time that the database is migrated."""

from tenant_app.core.db import migrator
from tenant_app.library.starters import built_in_starters

migrator.AFTER_UPGRADE.append(built_in_starters.install)
