"""Declare that the table of retention sweeps holds no personal data, and is left out of exports."""

from tenant_app.admin.privacy.models import Sweep
from tenant_app.core.data_inventory import TableDeclaration

DECLARATIONS = (TableDeclaration(Sweep, is_free=True, is_derived=True),)
