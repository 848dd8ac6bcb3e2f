"""Declares the personal data in webhook logs, and keeps addresses and secrets out of data exports."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message
from tenant_app.webhooks import calling
from tenant_app.webhooks.models import Call, Webhook

inventory.register(
    Holding(Webhook, is_free=True, secret=("sealed_url", "sealed_secret")),
    Holding(
        Call,
        Message("The start of each reply to a webhook, for 30 days."),
        wipe=lambda wipe: calling.forget_replies(wipe.ids),
    ),
)
