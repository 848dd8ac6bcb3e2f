"""Declare that the table of retention sweeps holds no personal data, and is left out of exports."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.privacy.models import Sweep

inventory.register(Holding(Sweep, is_free=True, is_derived=True))
