"""Declare the personal data and secrets in the public links' tables, for export and erasure."""

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.filling.public.models import PublicLink, PublicTerms, Visit

DECLARATIONS = (
    *data_inventory.without_personal_data(PublicTerms),
    TableDeclaration(PublicLink, is_free=True, secret=("token",)),
    TableDeclaration(
        Visit,
        Message("A code that stands for each guest’s network address, kept for one day."),
        is_derived=True,
    ),
)
