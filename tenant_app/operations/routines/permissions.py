"""Declares the permissions to read, create, change and delete routines."""

from tenant_app.core.authorization import MANAGERS, Permission
from tenant_app.definition.messages import Message
from tenant_app.forms.permissions import READ_FORMS
from tenant_app.organizations.tenants import capabilities

READ_ROUTINES = Permission("routines.read", MANAGERS, only_reads=True, needs=READ_FORMS)
CREATE_ROUTINES = Permission("routines.create", MANAGERS, needs=READ_ROUTINES)
SCHEDULE = Permission("routines.schedule", MANAGERS, needs=READ_ROUTINES)
DELETE_ROUTINES = Permission("routines.delete", MANAGERS, needs=SCHEDULE)

RECORD_KIND = capabilities.RecordKind(
    "routines", Message("Routines"), CREATE_ROUTINES, READ_ROUTINES, SCHEDULE, DELETE_ROUTINES
)
"""What a custom role can be allowed to do with routines."""
