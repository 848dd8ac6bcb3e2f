"""Queue a request for a document's PDF, make it in a worker, and hand it out.

Only the user who asked can download it, and it is deleted after some minutes.
"""

import uuid
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from flask import Response

from tenant_app.core.db.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.core.pdf import pdf_jobs, pdf_renderer
from tenant_app.core.refusals import TooMany, found
from tenant_app.core.slugs import free_slug
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.documents import document_tree, variable_values, variables
from tenant_app.documents.document_tree import DocumentContent
from tenant_app.documents.models import DocumentPrint
from tenant_app.documents.pdfs import page_composer
from tenant_app.documents.system import Occasion
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Workspace

MOST_WAITING = 50
PREVIEWED_PAGES = 12

PRINT_REQUESTED = Event("print.requested")
PRINT_EXPIRED = Event("print.expired")


def defaults(access: Access, content: DocumentContent) -> variable_values.Values:
    """Return the default values of the document's variables in this workspace."""
    return variable_values.defaults(content, variables.active_by_key(access.workspace.id))


def request_pdf(
    access: Access, content: DocumentContent, given: Mapping[str, Any], languages: Languages
) -> DocumentPrint:
    """Check the given values and queue the PDF. Raise `Invalid` if any is missing or of the wrong kind."""
    return _enqueue(
        access, content, variable_values.read(content, given, defaults(access, content), languages), None
    )


def request_preview(access: Access, content: DocumentContent) -> DocumentPrint:
    """Queue a PDF with sample values, and images of its first pages."""
    return _enqueue(
        access, content, variable_values.samples(content, variables.active_by_key(access.workspace.id)), 0
    )


def _enqueue(
    access: Access, content: DocumentContent, chosen: variable_values.Values, pages: int | None
) -> DocumentPrint:
    """Store the request, or raise `TooMany`. `pages` is 0 for a preview, and otherwise None."""
    waiting = sa.select(sa.func.count(DocumentPrint.id)).filter_by(
        requested_by_id=access.user.id, status=pdf_jobs.RenderStatus.WAITING
    )
    if db.session.scalars(waiting).one() >= MOST_WAITING:
        raise TooMany(
            10, Message("You have %(limit)s PDFs waiting. Try again when they are done.", limit=MOST_WAITING)
        )
    job = DocumentPrint(
        workspace_id=access.workspace.id,
        requested_by_id=access.user.id,
        name=free_slug(content.title, (), "document"),
    )
    job.content, job.values, job.pages = content.to_json(), chosen, pages
    store(job)
    PRINT_REQUESTED.emit(print_id=job.id)
    return job


def by_id(access: Access, print_id: uuid.UUID) -> DocumentPrint:
    """Return the user's own request, read afresh so that a caller who polls sees the worker's progress."""
    query = sa.select(DocumentPrint).filter_by(
        id=print_id, workspace_id=access.workspace.id, requested_by_id=access.user.id
    )
    return found(db.session.scalar(query.execution_options(populate_existing=True)))


def download(job: DocumentPrint) -> Response:
    return pdf_jobs.download(job, job.name)


def make_pdf(job: DocumentPrint) -> None:
    """Make and store the PDF, forget the values that went into it, and schedule its deletion."""

    def make() -> bytes:
        workspace = db.session.get_one(Workspace, job.workspace_id)
        occasion = Occasion(workspace, workspace.local(now()), db.session.get(User, job.requested_by_id))
        content = pdf_renderer.make(
            page_composer.render_html(document_tree.parse_stored(job.content), job.values, occasion)
        )
        if job.pages is not None:
            drawn = pdf_renderer.pages_as_png(content, PREVIEWED_PAGES)
            job.pages = len(drawn)
            for number, picture in enumerate(drawn, 1):
                tenant_files().write(job.page_key(number), picture)
        return content

    pdf_jobs.run(job, make)
    job.content, job.values = {}, {}
    PRINT_EXPIRED.emit(delay=pdf_jobs.KEPT_FOR, print_id=job.id)


def delete(job: DocumentPrint) -> None:
    """Delete the request, its PDF and any images of its pages."""
    for number in range(1, (job.pages or 0) + 1):
        tenant_files().delete(job.page_key(number))
    pdf_jobs.delete(job)
