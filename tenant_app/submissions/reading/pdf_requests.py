"""Ask a background worker for a submission's PDF, follow its progress, and serve the file."""

import uuid
from collections.abc import Collection

import sqlalchemy as sa
from flask import Response

from tenant_app.core.db.database import db, store
from tenant_app.core.events import Event
from tenant_app.core.pdf import pdf_jobs
from tenant_app.core.refusals import Conflict, NotFound, found
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions import submission_rights
from tenant_app.submissions.models import Render, Submission
from tenant_app.submissions.reading import submission_queries

KEPT_FOR, delete = pdf_jobs.KEPT_FOR, pdf_jobs.delete
Stage = pdf_jobs.PdfStage

RENDER_REQUESTED = Event("render.requested")
RENDER_EXPIRED = Event("render.expired")


def request(access: Access, submission: Submission, language: str, *, standard: bool = False) -> Render:
    """Queue a PDF of the submission, without the answers that this user may not read."""
    if not submission.submitted_at:
        raise Conflict(Message("A draft has no PDF. Submit it first."))
    render = Render(submission_id=submission.id, requested_by_id=access.user.id, language=language)
    render.withheld_keys, render.standard = (
        sorted(submission_rights.withheld_keys(access, submission)),
        standard,
    )
    store(render)
    RENDER_REQUESTED.emit(render_id=render.id)
    return render


def by_id(access: Access, render_id: uuid.UUID) -> Render:
    """Return one of the user's own PDF requests, as long as they may still read all that is in it."""
    query = sa.select(Render).filter_by(id=render_id, requested_by_id=access.user.id)
    render = found(db.session.scalar(query.execution_options(populate_existing=True)))
    if not submission_rights.withheld_keys(
        access, submission_queries.by_id(access, render.submission_id)
    ) <= {*render.withheld_keys}:
        raise NotFound
    return render


def stage(render: Render) -> Stage:
    return render.stage


def download(render: Render) -> Response:
    submission = render.submission
    at = submission.workspace.local(submission.done_at)
    return pdf_jobs.download(render, f"{submission.form.slug}-{at:%Y-%m-%d-%H%M}")


def delete_for(submission_ids: Collection[uuid.UUID]) -> None:
    """Delete the PDFs of these submissions, as when their answers have changed or been erased."""
    for render in db.session.scalars(sa.select(Render).where(Render.submission_id.in_(submission_ids))):
        delete(render)
