"""Declare the personal data in the assistant's tables, and how it is erased."""

import sqlalchemy as sa

from tenant_app.assistant import errands
from tenant_app.assistant.models import Errand, ModelUse, Purpose, Refinement
from tenant_app.core import inventory
from tenant_app.core.database import db
from tenant_app.core.files import tenant_files
from tenant_app.core.inventory import Holding, Wipe
from tenant_app.definition.messages import Message
from tenant_app.submissions.models import Submission


def _delete_jobs(*conditions: sa.ColumnElement[bool]) -> None:
    gone = db.session.scalars(sa.delete(Errand).where(*conditions).returning(Errand.id))
    tenant_files().delete_each([Errand(id=errand_id).file_key for errand_id in gone])


def _delete_conversations(wipe: Wipe) -> None:
    """Delete the jobs that may hold answers of the submissions that are being erased.

    A job does not name its submission. So all of the form's go that began up to `KEPT_FOR` after the last
    change to any of them.
    """
    last = sa.select(sa.func.max(Submission.updated_at)).where(Submission.id.in_(wipe.ids)).scalar_subquery()
    _delete_jobs(
        Errand.form_id == wipe.form_id,
        Errand.purpose == Purpose.FILL,
        Errand.created_at <= last + errands.KEPT_FOR,
    )


inventory.free(ModelUse, Refinement)
inventory.register(
    Holding(
        Errand,
        Message("What was said to the assistant, for 15 minutes."),
        erase=lambda someone: _delete_jobs(someone.is_user(Errand.by_id)),
        wipe=_delete_conversations,
        is_derived=True,
        folders=("errands",),
    )
)
