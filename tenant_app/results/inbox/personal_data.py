"""Declares that a member's own saved views are personal data, to be exported and erased with them."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message
from tenant_app.inbox.models import SavedView

inventory.register(
    Holding(
        SavedView,
        Message("Members’ own saved views and mail settings."),
        whose=lambda someone: someone.is_user(SavedView.owner_id),
    )
)
