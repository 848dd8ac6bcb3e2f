"""Declare the personal data and secrets in form requests, for export and erasure."""

from tenant_app.asking.models import Ask
from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message

inventory.register(
    Holding(
        Ask,
        Message("Whom each form was sent to, and their personal links."),
        whose=lambda someone: Ask.subject_id.in_(someone.person_ids),
        secret=("token_digest", "sealed_token"),
    )
)
