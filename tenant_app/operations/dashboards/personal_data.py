"""Declares that the table of hints holds no personal data of its own."""

from tenant_app.core import inventory
from tenant_app.dashboards.models import Hint

inventory.only_credits(Hint)
