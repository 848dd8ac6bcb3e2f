"""Declare the change log's tables in the inventory of personal data."""

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.recordkeeping.audit.models import (
    KNOWN_ACTOR,
    ChangedValue,
    ChangeLogEntry,
    ErasedPerson,
    HiddenActor,
    LogGap,
)

_LOG = Message("The change log: who changed what, and the values before and after.")

DECLARATIONS = (
    *data_inventory.without_personal_data(LogGap),
    TableDeclaration(HiddenActor, is_free=True, is_derived=True),
    *data_inventory.with_user_references(ErasedPerson),
    # Entries are kept. An `ErasedPerson` row stops their author's name from being shown.
    TableDeclaration(
        ChangeLogEntry,
        _LOG,
        whose=lambda someone: someone.is_user(KNOWN_ACTOR),
        erase=data_inventory.keep_rows,
        exported_as=(KNOWN_ACTOR.label("actor_id"),),
    ),
    # Erasing a value logs it once more, so whoever erases deletes these last, with `log_erasure.py`.
    TableDeclaration(ChangedValue, _LOG),
)
