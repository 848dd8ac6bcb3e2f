"""Declare the personal data in the tables of documents, and how it is erased."""

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import DataSubject, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.core.pdf.pdf_jobs import RenderStatus
from tenant_app.definition.messages import Message
from tenant_app.documents.models import (
    Document,
    DocumentPrint,
    DocumentVersion,
    PrintLayout,
    SystemVariableSwitch,
    Variable,
)
from tenant_app.documents.pdfs import print_requests


def _delete_prints(someone: DataSubject) -> None:
    """Delete the waiting PDFs that are by or for the person, and all finished ones, since any may be."""
    for job in db.session.scalars(sa.select(DocumentPrint).with_for_update()):
        is_theirs = job.requested_by_id == someone.user_id or someone.is_named_in(str(job.values))
        if is_theirs or job.status is not RenderStatus.WAITING:
            print_requests.delete(job)


DECLARATIONS = (
    *data_inventory.without_personal_data(PrintLayout, SystemVariableSwitch, Variable),
    *data_inventory.with_user_references(Document, DocumentVersion),
    TableDeclaration(
        DocumentPrint,
        Message("PDFs, for ten minutes."),
        erase=_delete_prints,
        is_derived=True,
        folders=("renders",),
    ),
)
