"""Background jobs for documents, and the hooks through which submissions, mail and imports use them."""

import uuid

from tenant_app.core.db.database import db
from tenant_app.core.events import Subscriptions
from tenant_app.core.pdf.pdf_jobs import RenderStatus
from tenant_app.documents import document_drafts
from tenant_app.documents.models import Document, DocumentPrint
from tenant_app.documents.pdfs import print_requests

subscriptions = Subscriptions()


@subscriptions.on(document_drafts.SCHEDULE_DUE, name="publish_or_archive")
def publish_or_archive(document_id: uuid.UUID) -> None:
    """Carry out a document's scheduled publishing or archiving, if it is still due."""
    if document := db.session.get(Document, document_id, with_for_update={"key_share": True}):
        document_drafts.LIFECYCLE.do_what_is_due(document)


@subscriptions.on(print_requests.PRINT_REQUESTED, name="make_pdf", queue="pdf")
def make_pdf(print_id: uuid.UUID) -> None:
    if (job := db.session.get(DocumentPrint, print_id)) and job.status is RenderStatus.WAITING:
        print_requests.make_pdf(job)


@subscriptions.on(print_requests.PRINT_EXPIRED, name="delete_pdf")
def delete_pdf(print_id: uuid.UUID) -> None:
    if job := db.session.get(DocumentPrint, print_id):
        print_requests.delete(job)
