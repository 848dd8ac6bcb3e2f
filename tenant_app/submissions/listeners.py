import base64
import logging
import uuid

from flask import render_template
from flask_babel import gettext

from tenant_app.core import language, mail, pdf, waiting
from tenant_app.core.database import db
from tenant_app.core.files import tenant_files
from tenant_app.core.links import external_url
from tenant_app.definition.text import pick
from tenant_app.forms import publishing
from tenant_app.forms.models import Form, keys_marked
from tenant_app.forms.policy import Policy
from tenant_app.submissions import attachments, claims, indexing, renders, signatures, timeline
from tenant_app.submissions.models import Render, RenderStatus, Submission
from tenant_app.submissions.transcript import Transcript
from tenant_app.tenants import brand, members
from tenant_app.tenants.access import held_by
from tenant_app.tenants.models import Tenant

log = logging.getLogger(__name__)


@renders.RENDER_REQUESTED.listener("pdf")
def make_pdf(render_id: uuid.UUID) -> None:
    """A failure is shown to whoever is waiting, who can ask again. It is not retried behind their back."""
    render = db.session.get(Render, render_id)
    if not render or render.status is not RenderStatus.WAITING:
        return
    waiting.report(render.id)
    # The lock makes an erasure wait for this PDF, which it then deletes.
    submission = db.session.get_one(Submission, render.submission_id, with_for_update={"read": True})
    try:
        content = pdf.from_html(_page(submission, render))
    except Exception:
        log.exception("The PDF of submission %s failed", submission.id)
        render.status = RenderStatus.FAILED
    else:
        render.status = RenderStatus.READY
        db.session.flush()
        tenant_files().write(render.file_key, content)
    renders.RENDER_EXPIRED.emit(delay=renders.KEPT_FOR, render_id=render.id)


def _page(submission: Submission, render: Render) -> str:
    tenant = db.session.get_one(Tenant, submission.tenant_id)
    logo, reader = brand.logo(tenant), held_by(render.requested_by_id, submission.workspace_id)
    language.fall_back_to(submission.questionnaire.definition.language or tenant.language)
    with language.speaking(render.language):
        return render_template(
            "submissions/pdf.html",
            tenant=tenant,
            logo=logo and base64.b64encode(logo).decode(),
            submission=submission,
            as_png=lambda ink: base64.b64encode(signatures.as_png(ink)).decode(),
            thumbnail=lambda file: base64.b64encode(attachments.thumbnail(file["id"]) or b"").decode(),
            transcript=Transcript(submission, render.withheld_keys),
            timeline=timeline.of(reader, submission, render.withheld_keys) if reader else (),
        )


@renders.RENDER_EXPIRED.listener()
def delete_pdf(render_id: uuid.UUID) -> None:
    if render := db.session.get(Render, render_id):
        renders.delete(render)


def follow_policy(form: Form, former: Policy) -> None:
    claims.catch_up(form, former)
    changed = {*keys_marked(form.field_policy, "filterable")} ^ {*keys_marked(former, "filterable")}
    if changed and form.first_submitted_at:
        indexing.begin_backfill(form)


publishing.ON_POLICY_CHANGE.append(follow_policy)


@indexing.INDEX_OUTDATED.listener()
def index_batch(form_id: uuid.UUID) -> None:
    indexing.continue_backfill(form_id)


@signatures.SEAL_BROKEN.listener()
def tell_the_admins(submission_id: uuid.UUID) -> None:
    if not (submission := db.session.get(Submission, submission_id)):
        return
    url = external_url("submissions.show", workspace_id=submission.workspace_id, submission_id=submission.id)
    tenant = db.session.get_one(Tenant, submission.tenant_id)
    for admin in members.admins_of(submission.workspace_id):
        with language.speaking(admin.language or tenant.language):
            warning = gettext(
                "A submission to “%(form)s” in %(workspace)s is no longer what was signed.",
                form=pick(submission.form.title, language.wanted()),
                workspace=submission.workspace.name,
            )
            if admin.email:
                subject, button = gettext("A signature does not match"), gettext("Open it")
                mail.send(admin.email, subject, [warning], button, url, letterhead=brand.letterhead(tenant))
