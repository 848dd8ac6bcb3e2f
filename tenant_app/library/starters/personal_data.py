"""Declares that the table of starters holds no personal data."""

from tenant_app.core import inventory
from tenant_app.starters.models import Starter

inventory.free(Starter)
