"""Declare the personal data in the assistant's tables, and how it is erased."""

import sqlalchemy as sa

from tenant_app.assistant import llm_jobs
from tenant_app.assistant.models import InstructionChat, LLMJob, LLMJobPurpose, LLMUsage
from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.core.files import tenant_files
from tenant_app.definition.messages import Message
from tenant_app.submissions.models import Submission


def _delete_jobs(*conditions: sa.ColumnElement[bool]) -> None:
    gone = db.session.scalars(sa.delete(LLMJob).where(*conditions).returning(LLMJob.id))
    tenant_files().delete_each([LLMJob(id=errand_id).file_key for errand_id in gone])


def _delete_conversations(wipe: AnswerWipe) -> None:
    """Delete the jobs that may hold answers of the submissions that are being erased.

    A job does not name its submission. So all of the form's go that began up to `KEPT_FOR` after the last
    change to any of them.
    """
    last = sa.select(sa.func.max(Submission.updated_at)).where(Submission.id.in_(wipe.ids)).scalar_subquery()
    _delete_jobs(
        LLMJob.form_id == wipe.form_id,
        LLMJob.purpose == LLMJobPurpose.FILL,
        LLMJob.created_at <= last + llm_jobs.KEPT_FOR,
    )


DECLARATIONS = (
    *data_inventory.without_personal_data(LLMUsage, InstructionChat),
    TableDeclaration(
        LLMJob,
        Message("What was said to the assistant, for 15 minutes."),
        erase=lambda someone: _delete_jobs(someone.is_user(LLMJob.by_id)),
        wipe=_delete_conversations,
        is_derived=True,
        folders=("errands",),
    ),
)
