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
    """Delete the PDFs that the person asked for, and all finished ones, since any may be made out to them."""
    may_name_them = sa.or_(
        DocumentPrint.status != RenderStatus.WAITING, someone.is_user(DocumentPrint.requested_by_id)
    )
    for job in db.session.scalars(sa.select(DocumentPrint).where(may_name_them).with_for_update()):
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
