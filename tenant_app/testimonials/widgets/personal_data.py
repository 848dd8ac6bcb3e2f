"""Declare that the table of widgets holds no personal data."""

from tenant_app.core import data_inventory
from tenant_app.testimonials.widgets.models import Widget

DECLARATIONS = (*data_inventory.without_personal_data(Widget),)
