import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.core.paging import Page
from tenant_app.core.refusals import Invalid
from tenant_app.forms import catalog
from tenant_app.forms.permissions import BUILD, READ_RESULTS
from tenant_app.submissions import attachments, filters, finding, renders, reopening, signatures, transcript
from tenant_app.submissions.models import Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.permissions import ENTER

blueprint = Blueprint("submissions", __name__, url_prefix=WORKSPACE_PAGES)


@blueprint.app_template_global()
def transcript_of(submission: Submission) -> transcript.Transcript:
    return transcript.for_reader(access(), submission)


@blueprint.get("/forms/<uuid:form_id>/submissions")
@requires(READ_RESULTS)
def of_form(form_id: uuid.UUID) -> ResponseReturnValue:
    """Each input of the filter bar is named `KEY:OP`."""
    form = catalog.by_id(access(), form_id)
    written = [f"{name}:{value}" for name, value in request.args.items() if ":" in name and value.strip()]
    try:
        page, refusal = (
            finding.of_form(access(), form, request.args.get("after"), written, language.wanted()),
            None,
        )
    except Invalid as invalid:
        page, refusal = Page([], None), invalid
    shown = {"filters": filters.offered(access(), form), "filtered": bool(written), "refusal": refusal}
    return render_template("submissions/of_form.html", form=form, page=page, **shown), 422 if refusal else 200


@blueprint.get("/submissions")
@requires(ENTER)
def own() -> ResponseReturnValue:
    return render_template("submissions/own.html", page=finding.own(access(), request.args.get("after")))


@blueprint.get("/submissions/<uuid:submission_id>")
@requires(ENTER)
def show(submission_id: uuid.UUID) -> ResponseReturnValue:
    submission = finding.by_id(access(), submission_id)
    language.fall_back_to(submission.questionnaire.definition.language)
    return render_template(
        "submissions/show.html", submission=submission, may_reopen=reopening.is_possible(access(), submission)
    )


@blueprint.get("/submissions/<uuid:submission_id>/files/<uuid:file_id>")
@requires(ENTER)
def file(submission_id: uuid.UUID, file_id: uuid.UUID) -> ResponseReturnValue:
    submission = finding.by_id(access(), submission_id)
    return attachments.download(
        submission, transcript_of(submission).answers, file_id, small="small" in request.args
    )


@blueprint.post("/submissions/<uuid:submission_id>/verify")
@requires(ENTER)
def verify(submission_id: uuid.UUID) -> ResponseReturnValue:
    submission = finding.by_id(access(), submission_id)
    return render_template("submissions/_verdict.html", intact=signatures.verify(submission))


@blueprint.post("/submissions/<uuid:submission_id>/reopen")
@requires(BUILD)
def reopen(submission_id: uuid.UUID) -> ResponseReturnValue:
    reopening.reopen(access(), submission := finding.by_id(access(), submission_id))
    flash(gettext("It is back with its author, who must sign it again."))
    return redirect(url_for(".of_form", form_id=submission.form_id))


@blueprint.post("/submissions/<uuid:submission_id>/pdf")
@requires(ENTER)
def request_pdf(submission_id: uuid.UUID) -> ResponseReturnValue:
    render = renders.request(access(), finding.by_id(access(), submission_id), language.current())
    return render_template(
        "submissions/_pdf.html", submission=render.submission, render=render, stage="waiting"
    )


@blueprint.get("/renders/<uuid:render_id>")
@requires(ENTER)
def pdf_progress(render_id: uuid.UUID) -> ResponseReturnValue:
    render = renders.by_id(access(), render_id)
    stage = renders.stage(render)
    if stage == request.args.get("shown"):
        return "", 204
    return render_template("submissions/_pdf.html", submission=render.submission, render=render, stage=stage)


@blueprint.get("/renders/<uuid:render_id>/file")
@requires(ENTER)
def pdf_file(render_id: uuid.UUID) -> ResponseReturnValue:
    return renders.download(renders.by_id(access(), render_id))
