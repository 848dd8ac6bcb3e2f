"""Registers the inspector's binder as the writer of PDF exports."""

from tenant_app.binder import printing
from tenant_app.exports import requesting
from tenant_app.exports.models import Format

requesting.MAKERS[Format.PDF] = printing.write
