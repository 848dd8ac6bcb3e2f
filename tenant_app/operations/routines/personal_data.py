"""Declares the personal data in tasks, and stops the trash from deleting what past tasks refer to."""

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form
from tenant_app.operations.routines.models import OpeningHours, Routine, Task


def _detach_submissions(wipe: AnswerWipe) -> None:
    """Unlink tasks from submissions that are being deleted. The tasks stay done."""
    if wipe.is_deletion:
        db.session.execute(sa.update(Task).where(Task.submission_id.in_(wipe.ids)).values(submission_id=None))


DECLARATIONS = (
    *data_inventory.without_personal_data(OpeningHours),
    *data_inventory.with_user_references(Routine),
    TableDeclaration(
        Task,
        Message("Who was given each task or corrective action, and who did it."),
        whose=lambda someone: someone.is_user(Task.user_id) | someone.is_user(Task.done_by_id),
        erase=data_inventory.keep_rows,
        wipe=_detach_submissions,
    ),
)
# A routine's tasks, and those of its followers, are the record of what was done and missed.
_Follower = aliased(Routine)

KEEP_IN_TRASH: dict[str, list[sa.ColumnElement[bool]]] = {
    "routines": [
        sa.exists().where(Task.routine_id == Routine.id),
        sa.exists().where(_Follower.source_id == Routine.id),
    ],
    "forms": [sa.exists().where(Task.form_id == Form.id)],
}
"""By table, the conditions under which a row stays when the trash is emptied."""
