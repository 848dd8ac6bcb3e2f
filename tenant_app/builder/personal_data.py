"""Declare that the builder's table holds no personal data."""

from tenant_app.builder.models import SavedField
from tenant_app.core import data_inventory

data_inventory.register_impersonal(SavedField)
