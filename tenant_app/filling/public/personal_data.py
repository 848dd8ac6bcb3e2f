"""Declare the personal data and secrets in the public links' tables, for export and erasure."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message
from tenant_app.public.models import Link, Opening, Visit

inventory.free(Opening)
inventory.register(
    Holding(Link, is_free=True, secret=("token",)),
    Holding(Visit, Message("A code for each guest’s network address, for a day."), is_derived=True),
)
