"""Declare the personal data and secrets in the tables of tablets and PINs, for export and erasure."""

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.filling.tablets.models import Pin, Tablet

DECLARATIONS = (
    *data_inventory.without_personal_data(Tablet),
    TableDeclaration(
        Pin,
        Message("PINs for shared tablets."),
        whose=lambda someone: someone.is_user(Pin.user_id),
        secret=("digest",),
    ),
)
