"""Declare that the table of widgets holds no personal data."""

from tenant_app.core import inventory
from tenant_app.widgets.models import Widget

inventory.free(Widget)
