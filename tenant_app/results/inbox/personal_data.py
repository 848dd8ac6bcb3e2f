"""Declares that a member's own saved views are personal data, to be exported and erased with them."""

from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.results.inbox.models import SavedView

DECLARATIONS = (
    TableDeclaration(
        SavedView,
        Message("Members’ own saved views and mail settings."),
        whose=lambda someone: someone.is_user(SavedView.owner_id),
    ),
)
