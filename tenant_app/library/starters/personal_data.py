"""Declares that the table of starters holds no personal data."""

from tenant_app.core import data_inventory
from tenant_app.library.starters.models import Starter

DECLARATIONS = (*data_inventory.without_personal_data(Starter),)
