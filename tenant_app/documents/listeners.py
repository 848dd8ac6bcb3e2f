"""Background jobs for documents, and the hooks through which submissions, mail and imports use them."""

import uuid

from tenant_app.core.db.database import db
from tenant_app.core.pdf.pdf_jobs import RenderStatus
from tenant_app.documents import document_drafts, system
from tenant_app.documents.models import Document, DocumentPrint
from tenant_app.documents.pdfs import batch_pdfs, print_layouts, print_requests
from tenant_app.notifications.notices import notice_mail
from tenant_app.recordkeeping.imports import import_targets
from tenant_app.submissions.reading import pdf_pages

system.load_plugins()
pdf_pages.LAYOUTS.append(print_layouts.render_submission)
import_targets.TARGET_FACTORIES["documents"] = batch_pdfs.DocumentBatch
notice_mail.PDF_ATTACHERS.append(print_layouts.mail_attachment)


@document_drafts.SCHEDULE_DUE.listener(name="publish_or_archive")
def publish_or_archive(document_id: uuid.UUID) -> None:
    """Carry out a document's scheduled publishing or archiving, if it is still due."""
    if document := db.session.get(Document, document_id, with_for_update={"key_share": True}):
        document_drafts.LIFECYCLE.do_what_is_due(document)


@print_requests.PRINT_REQUESTED.listener("pdf", name="make_pdf")
def make_pdf(print_id: uuid.UUID) -> None:
    if (job := db.session.get(DocumentPrint, print_id)) and job.status is RenderStatus.WAITING:
        print_requests.make_pdf(job)


@print_requests.PRINT_EXPIRED.listener(name="delete_pdf")
def delete_pdf(print_id: uuid.UUID) -> None:
    if job := db.session.get(DocumentPrint, print_id):
        print_requests.delete(job)
