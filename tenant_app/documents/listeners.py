"""Background jobs for documents, and the hooks through which submissions, mail and imports use them."""

import uuid

from tenant_app.core.database import db
from tenant_app.core.prints import RenderStatus
from tenant_app.documents import batches, drafting, layouts, printing, system
from tenant_app.documents.models import Document, Print
from tenant_app.importing import targets
from tenant_app.notices import mailing
from tenant_app.submissions import printing as submission_printing

system.load_plugins()
submission_printing.LAYOUTS.append(layouts.page)
targets.KINDS["documents"] = batches.Batch
mailing.ENCLOSURES.append(layouts.enclosure)


@drafting.TIME_CAME.listener(name="publish_or_archive")
def publish_or_archive(document_id: uuid.UUID) -> None:
    """Carry out a document's scheduled publishing or archiving, if it is still due."""
    if document := db.session.get(Document, document_id, with_for_update={"key_share": True}):
        drafting.LIFECYCLE.do_what_is_due(document)


@printing.PRINT_REQUESTED.listener("pdf", name="make_pdf")
def make_pdf(print_id: uuid.UUID) -> None:
    if (job := db.session.get(Print, print_id)) and job.status is RenderStatus.WAITING:
        printing.carry_out(job)


@printing.PRINT_EXPIRED.listener(name="delete_pdf")
def delete_pdf(print_id: uuid.UUID) -> None:
    if job := db.session.get(Print, print_id):
        printing.delete(job)
