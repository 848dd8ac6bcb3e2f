"""Run the background work for submissions: make and expire PDFs, index answers, and report broken seals."""

import uuid

from flask_babel import gettext

from tenant_app.core import language, pdf, prints
from tenant_app.core.database import db
from tenant_app.definition.text import pick
from tenant_app.directory import lookalikes
from tenant_app.forms import publishing
from tenant_app.forms.models import Form, keys_marked
from tenant_app.forms.policy import Policy
from tenant_app.submissions import claims, holds, indexing, printing, renders, signatures
from tenant_app.submissions.models import Render, Submission
from tenant_app.tenants import telling
from tenant_app.tenants.access import held_by


@renders.RENDER_REQUESTED.listener("pdf", name="make_pdf")
def make_pdf(render_id: uuid.UUID) -> None:
    render = db.session.get(Render, render_id)
    if not render or render.status is not prints.RenderStatus.WAITING:
        return
    # The lock makes an erasure wait for this PDF, which it then deletes.
    submission = db.session.get_one(Submission, render.submission_id, with_for_update={"read": True})
    prints.carry_out(render, lambda: pdf.make(_page(submission, render)))
    renders.RENDER_EXPIRED.emit(delay=prints.KEPT_FOR, render_id=render.id)


def _page(submission: Submission, render: Render) -> str:
    """Render the HTML to print: the form's own print layout if it has one, else the standard page."""
    language.fall_back_to(
        submission.questionnaire.definition.language or submission.workspace.tenant.language
    )
    if not render.standard and (page := printing.in_layout(submission, render.withheld_keys)):
        return page
    with language.speaking(render.language):
        return printing.standard(
            submission, render.withheld_keys, held_by(render.requested_by_id, submission.workspace_id)
        )


@renders.RENDER_EXPIRED.listener(name="delete_pdf")
def delete_pdf(render_id: uuid.UUID) -> None:
    if render := db.session.get(Render, render_id):
        renders.delete(render)


def follow_policy(form: Form, former: Policy) -> None:
    """Bring a form's earlier submissions in line with a change to its unique or filterable questions."""
    claims.catch_up(form, former)
    changed = {*keys_marked(form.field_policy, "filterable")} ^ {*keys_marked(former, "filterable")}
    if changed and form.first_submitted_at:
        indexing.begin_backfill(form)


publishing.ON_POLICY_CHANGE.append(follow_policy)


@indexing.INDEX_OUTDATED.listener(name="index_batch")
def index_batch(form_id: uuid.UUID) -> None:
    indexing.continue_backfill(form_id)


@signatures.SEAL_BROKEN.listener(name="tell_the_admins")
def tell_the_admins(submission_id: uuid.UUID) -> None:
    """Mail the admins that a submission no longer matches its signature."""
    if not (submission := db.session.get(Submission, submission_id)):
        return

    def write() -> telling.Letter:
        warning = gettext(
            "A submission to “%(form)s” in %(workspace)s is no longer what was signed.",
            form=pick(submission.form.title, language.wanted()),
            workspace=submission.workspace.name,
        )
        return telling.Letter(
            gettext("A signature does not match"), [warning], gettext("Open it"), "submissions.show"
        )

    telling.mail_admins(write, submission.workspace, submission_id=submission.id)


lookalikes.ON_MERGE.append(holds.follow_merge)
