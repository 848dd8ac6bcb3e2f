"""Declares that the tables of `core` hold no personal data."""

from tenant_app.core import inventory
from tenant_app.core.events import Delivery
from tenant_app.core.files import Deletion
from tenant_app.core.inventory import Holding
from tenant_app.core.scheduler import Night

inventory.free(Night)
inventory.register(*(Holding(model, is_free=True, is_derived=True) for model in (Delivery, Deletion)))
