"""Declares the personal data in webhook logs, and keeps addresses and secrets out of data exports."""

from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.notifications.webhooks import webhook_calls
from tenant_app.notifications.webhooks.models import Call, Webhook

DECLARATIONS = (
    TableDeclaration(Webhook, is_free=True, secret=("sealed_url", "sealed_secret")),
    TableDeclaration(
        Call,
        Message("The start of each reply to a webhook, for 30 days."),
        wipe=lambda wipe: webhook_calls.erase_replies(wipe.ids),
    ),
)
