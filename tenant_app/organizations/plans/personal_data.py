"""Declare that the usage counters hold no personal data."""

from tenant_app.core import data_inventory
from tenant_app.organizations.plans.models import Usage

DECLARATIONS = (*data_inventory.without_personal_data(Usage),)
