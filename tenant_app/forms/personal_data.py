"""Declare the personal data in the forms' tables, for export and erasure."""

from tenant_app.core import inventory
from tenant_app.core.inventory import Holding
from tenant_app.forms.models import Editor, Form, FormVersion, Override, Snapshot

inventory.only_credits(Form, FormVersion, Override)
inventory.register(Holding(Editor, is_derived=True), Holding(Snapshot, is_free=True, is_derived=True))
