"""Declares the personal data in the records of who opened a form: a hashed token, which is never exported."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.definition.messages import Message
from tenant_app.summary.models import Look

inventory.register(
    Holding(Look, Message("A code for whoever opened a form and left it, for seven days."), secret=("token",))
)
