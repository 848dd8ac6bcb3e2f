import base64
import logging
import uuid

import sqlalchemy as sa
from flask import render_template
from flask_babel import gettext

from tenant_app.core import language, mail, pdf
from tenant_app.core.database import db
from tenant_app.core.events import Event
from tenant_app.core.files import tenant_files
from tenant_app.core.links import external_url
from tenant_app.definition.text import pick
from tenant_app.forms import publishing
from tenant_app.forms.models import Form, keys_marked
from tenant_app.forms.policy import Policy
from tenant_app.submissions import attachments, claims, filters, renders, signatures
from tenant_app.submissions.models import IS_RESULT, Render, RenderStatus, Submission
from tenant_app.submissions.transcript import Transcript
from tenant_app.tenants import brand, members
from tenant_app.tenants.models import Tenant

log = logging.getLogger(__name__)

INDEX_OUTDATED = Event("form.index_outdated")
INDEX_BATCH = 500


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
    logo = brand.logo(tenant)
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
        )


@renders.RENDER_EXPIRED.listener()
def delete_pdf(render_id: uuid.UUID) -> None:
    if render := db.session.get(Render, render_id):
        renders.delete(render)


def follow_policy(form: Form, former: Policy) -> None:
    claims.catch_up(form, former)
    changed = {*keys_marked(form.field_policy, "filterable")} ^ {*keys_marked(former, "filterable")}
    if changed and form.first_submitted_at:
        INDEX_OUTDATED.emit(form_id=form.id, after_id=uuid.UUID(int=0))


publishing.ON_POLICY_CHANGE.append(follow_policy)


@INDEX_OUTDATED.listener()
def index_batch(form_id: uuid.UUID, after_id: uuid.UUID) -> None:
    query = sa.select(Submission).where(Submission.form_id == form_id, IS_RESULT, Submission.id > after_id)
    batch = db.session.scalars(
        query.order_by(Submission.id).limit(INDEX_BATCH).with_for_update(key_share=True)
    ).all()
    if batch:
        filters.forget([submission.id for submission in batch])
        filters.index(batch[0].form, batch)
        INDEX_OUTDATED.emit(form_id=form_id, after_id=batch[-1].id)


@signatures.SEAL_BROKEN.listener()
def tell_the_admins(submission_id: uuid.UUID) -> None:
    if not (submission := db.session.get(Submission, submission_id)):
        return
    url = external_url("submissions.show", workspace_id=submission.workspace_id, submission_id=submission.id)
    usual = db.session.get_one(Tenant, submission.tenant_id).language
    for admin in members.admins_of(submission.workspace_id):
        with language.speaking(admin.language or usual):
            warning = gettext(
                "A submission to “%(form)s” in %(workspace)s is no longer what was signed.",
                form=pick(submission.form.title, language.wanted()),
                workspace=submission.workspace.name,
            )
            if admin.email:
                mail.send(
                    admin.email, gettext("A signature does not match"), [warning], gettext("Open it"), url
                )
