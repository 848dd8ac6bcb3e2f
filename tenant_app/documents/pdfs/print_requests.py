"""Queue a request for a document's PDF, make it in a worker, and hand it out.

Only the user who asked can download it, and it is deleted after some minutes.
"""

import uuid
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from flask import Response

from tenant_app.accounts.models import User
from tenant_app.core import pdf, prints
from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import TooMany, found
from tenant_app.core.slugs import free_slug
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.documents import composing, values, variables
from tenant_app.documents import content as contents
from tenant_app.documents.content import Content
from tenant_app.documents.models import Print
from tenant_app.documents.system import Occasion
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Workspace

MOST_WAITING = 50
PREVIEWED_PAGES = 12

PRINT_REQUESTED = Event("print.requested")
PRINT_EXPIRED = Event("print.expired")


def defaults(access: Access, content: Content) -> values.Values:
    """Return the default values of the document's variables in this workspace."""
    return values.defaults(content, variables.in_force(access.workspace.id))


def request(access: Access, content: Content, given: Mapping[str, Any], languages: Languages) -> Print:
    """Check the given values and queue the PDF. Raise `Invalid` if any is missing or of the wrong kind."""
    return _enqueue(access, content, values.read(content, given, defaults(access, content), languages), None)


def preview(access: Access, content: Content) -> Print:
    """Queue a PDF with sample values, and images of its first pages."""
    return _enqueue(access, content, values.samples(content, variables.in_force(access.workspace.id)), 0)


def _enqueue(access: Access, content: Content, chosen: values.Values, pages: int | None) -> Print:
    """Store the request, or raise `TooMany`. `pages` is 0 for a preview, and otherwise None."""
    waiting = sa.select(sa.func.count(Print.id)).filter_by(
        requested_by_id=access.user.id, status=prints.RenderStatus.WAITING
    )
    if db.session.scalars(waiting).one() >= MOST_WAITING:
        raise TooMany(
            10, Message("You have %(limit)s PDFs waiting. Try again when they are done.", limit=MOST_WAITING)
        )
    job = Print(
        workspace_id=access.workspace.id,
        requested_by_id=access.user.id,
        name=free_slug(content.title, (), "document"),
    )
    job.content, job.values, job.pages = content.to_json(), chosen, pages
    store(job)
    PRINT_REQUESTED.emit(print_id=job.id)
    return job


def by_id(access: Access, print_id: uuid.UUID) -> Print:
    """Return the user's own request, read afresh so that a caller who polls sees the worker's progress."""
    query = sa.select(Print).filter_by(
        id=print_id, workspace_id=access.workspace.id, requested_by_id=access.user.id
    )
    return found(db.session.scalar(query.execution_options(populate_existing=True)))


def download(job: Print) -> Response:
    return prints.download(job, job.name)


def carry_out(job: Print) -> None:
    """Make and store the PDF, forget the values that went into it, and schedule its deletion."""

    def make() -> bytes:
        workspace = db.session.get_one(Workspace, job.workspace_id)
        occasion = Occasion(workspace, workspace.local(now()), db.session.get(User, job.requested_by_id))
        content = pdf.make(composing.page(contents.stored(job.content), job.values, occasion))
        if job.pages is not None:
            drawn = pdf.as_pictures(content, PREVIEWED_PAGES)
            job.pages = len(drawn)
            for number, picture in enumerate(drawn, 1):
                tenant_files().write(job.page_key(number), picture)
        return content

    prints.carry_out(job, make)
    job.content, job.values = {}, {}
    PRINT_EXPIRED.emit(delay=prints.KEPT_FOR, print_id=job.id)


def delete(job: Print) -> None:
    """Delete the request, its PDF and any images of its pages."""
    for number in range(1, (job.pages or 0) + 1):
        tenant_files().delete(job.page_key(number))
    prints.delete(job)
