"""Declare the personal data in the forms' tables, for export and erasure."""

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.forms.models import DraftSnapshot, EditLock, Form, FormVersion, Override

DECLARATIONS = (
    *data_inventory.with_user_references(Form, FormVersion, Override),
    TableDeclaration(EditLock, is_derived=True),
    TableDeclaration(DraftSnapshot, is_free=True, is_derived=True),
)
