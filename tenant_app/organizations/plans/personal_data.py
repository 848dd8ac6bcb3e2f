"""Declare that the usage counters hold no personal data."""

from tenant_app.core import inventory
from tenant_app.plans.models import Usage

inventory.free(Usage)
