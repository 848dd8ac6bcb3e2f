"""Declare the personal data and secrets in the tables of tablets and PINs, for export and erasure."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message
from tenant_app.tablets.models import Pin, Tablet

inventory.free(Tablet)
inventory.register(
    Holding(
        Pin,
        Message("PINs for shared tablets."),
        whose=lambda someone: someone.is_user(Pin.user_id),
        secret=("digest",),
    )
)
