"""Declares the personal data in the records of who opened a form: a hashed token, which is never exported."""

from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.results.summary.models import AbandonedVisit

DECLARATIONS = (
    TableDeclaration(
        AbandonedVisit,
        Message(
            "A code that stands for each person who opened a form and did not finish it, kept for seven days."
        ),
        secret=("token",),
    ),
)
