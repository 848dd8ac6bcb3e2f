import uuid

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.forms import catalog
from tenant_app.forms.permissions import FILL, READ_RESULTS
from tenant_app.submissions import finding, renders, transcript
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.permissions import ENTER

blueprint = Blueprint("submissions", __name__, url_prefix=WORKSPACE_PAGES)
blueprint.add_app_template_global(transcript.facts)
blueprint.add_app_template_global(transcript.highlights)


@blueprint.get("/forms/<uuid:form_id>/submissions")
@requires(READ_RESULTS)
def of_form(form_id: uuid.UUID) -> ResponseReturnValue:
    form = catalog.by_id(access(), form_id)
    page = finding.of_form(access(), form, request.args.get("after"))
    return render_template("submissions/of_form.html", form=form, page=page)


@blueprint.get("/submissions")
@requires(FILL)
def own() -> ResponseReturnValue:
    return render_template("submissions/own.html", page=finding.own(access(), request.args.get("after")))


@blueprint.get("/submissions/<uuid:submission_id>")
@requires(ENTER)
def show(submission_id: uuid.UUID) -> ResponseReturnValue:
    submission = finding.by_id(access(), submission_id)
    lines = transcript.lines(submission, language.wanted())
    return render_template("submissions/show.html", submission=submission, lines=lines)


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
