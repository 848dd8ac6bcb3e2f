"""Declares that the table of hints holds no personal data of its own."""

from tenant_app.core import data_inventory
from tenant_app.operations.dashboards.models import Hint

DECLARATIONS = (*data_inventory.with_user_references(Hint),)
