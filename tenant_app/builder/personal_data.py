"""Declare that the builder's table holds no personal data."""

from tenant_app.builder.models import SavedField
from tenant_app.core import data_inventory

DECLARATIONS = (*data_inventory.without_personal_data(SavedField),)
