"""Declare the change log's tables in the inventory of personal data."""

from tenant_app.audit.models import Change, ChangedValue, Erased, Gap
from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message

_LOG = Message("The change log: who changed what, and the values before and after.")

inventory.free(Gap)
inventory.only_credits(Erased)
inventory.register(
    # Entries are kept. An `ErasedPerson` row stops their author's name from being shown.
    Holding(Change, _LOG, whose=lambda someone: someone.is_user(Change.actor_id), erase=inventory.stays),
    # Erasing a value logs it once more, so whoever erases deletes these last, with `log_erasure.py`.
    Holding(ChangedValue, _LOG),
)
