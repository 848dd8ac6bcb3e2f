import base64
import logging
import uuid

from flask import render_template
from flask_babel import force_locale

from tenant_app.core import pdf
from tenant_app.core.database import db
from tenant_app.core.files import tenant_files
from tenant_app.submissions import renders, transcript
from tenant_app.submissions.models import Render, RenderStatus, Submission
from tenant_app.tenants import brand
from tenant_app.tenants.models import Tenant

log = logging.getLogger(__name__)


@renders.RENDER_REQUESTED.listener("pdf")
def make_pdf(render_id: uuid.UUID) -> None:
    """A failure is shown to whoever is waiting, who can ask again. It is not retried behind their back."""
    render = db.session.get(Render, render_id)
    if not render or render.status is not RenderStatus.WAITING:
        return
    renders.mark_working(render)
    # The lock makes an erasure wait for this PDF, which it then deletes.
    submission = db.session.get_one(Submission, render.submission_id, with_for_update={"read": True})
    try:
        content = pdf.from_html(_page(submission, render.language))
    except Exception:
        log.exception("The PDF of submission %s failed", submission.id)
        render.status = RenderStatus.FAILED
    else:
        render.status = RenderStatus.READY
        db.session.flush()
        tenant_files().write(render.file_key, content)
    renders.RENDER_EXPIRED.emit(delay=renders.KEPT_FOR, render_id=render.id)


def _page(submission: Submission, language: str) -> str:
    tenant = db.session.get_one(Tenant, submission.tenant_id)
    logo = brand.logo(tenant)
    languages = (language, tenant.language)
    with force_locale(language):
        return render_template(
            "submissions/pdf.html",
            tenant=tenant,
            logo=logo and base64.b64encode(logo).decode(),
            submission=submission,
            wanted=languages,
            lines=transcript.lines(submission, languages),
        )


@renders.RENDER_EXPIRED.listener()
def delete_pdf(render_id: uuid.UUID) -> None:
    if render := db.session.get(Render, render_id):
        renders.delete(render)
