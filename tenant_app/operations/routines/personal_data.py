"""Declares the personal data in tasks, and stops the trash from deleting what past tasks refer to."""

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form
from tenant_app.operations.routines.models import OpeningHours, Routine, Task
from tenant_app.recordkeeping.trash import purge


def _detach_submissions(wipe: AnswerWipe) -> None:
    """Unlink tasks from submissions that are being deleted. The tasks stay done."""
    if wipe.is_deletion:
        db.session.execute(sa.update(Task).where(Task.submission_id.in_(wipe.ids)).values(submission_id=None))


data_inventory.register_impersonal(OpeningHours)
data_inventory.register_user_references(Routine)
data_inventory.register(
    TableDeclaration(
        Task,
        Message("Who was given each task or corrective action, and who did it."),
        whose=lambda someone: someone.is_user(Task.user_id) | someone.is_user(Task.done_by_id),
        erase=data_inventory.keep_rows,
        wipe=_detach_submissions,
    )
)
# A routine's tasks, and those of its followers, are the record of what was done and missed.
_Follower = aliased(Routine)
purge.KEEP_CONDITIONS["routines"] += [
    sa.exists().where(Task.routine_id == Routine.id),
    sa.exists().where(_Follower.source_id == Routine.id),
]
purge.KEEP_CONDITIONS["forms"].append(sa.exists().where(Task.form_id == Form.id))
