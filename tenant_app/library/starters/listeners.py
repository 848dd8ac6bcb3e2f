"""Installs Sidework's ready-made forms and documents each time that the database is migrated."""

from tenant_app.core import migrating
from tenant_app.starters import shipping

migrating.AFTERWARDS.append(shipping.install)
