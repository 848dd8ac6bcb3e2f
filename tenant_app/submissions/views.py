"""Serve the pages that list a user's own submissions and show one, with its files, its seal and its PDF."""

import uuid

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.submissions import attachments, signatures
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import pdf_requests, submission_queries, transcript
from tenant_app.submissions.writing import edit_scope

blueprint = Blueprint("submissions", __name__, url_prefix=WORKSPACE_PAGES)


@blueprint.app_template_global()
def transcript_of(submission: Submission) -> transcript.Transcript:
    return transcript.for_reader(access(), submission)


@blueprint.app_template_global()
def turns_waiting() -> list[edit_scope.EditScope]:
    """List the drafts, sections and requested changes that are waiting for the current user."""
    return [
        turn
        for submission in submission_queries.possibly_waiting(access())
        for turn in edit_scope.open_to(access(), submission)
    ]


@blueprint.get("/submissions")
@requires(ENTER)
def own() -> ResponseReturnValue:
    page = submission_queries.own_page(access(), request.args.get("after"))
    transcript.load_failures(page.rows)
    return render_template("submissions/own.html", page=page)


@blueprint.get("/submissions/<uuid:submission_id>")
@requires(ENTER)
def show(submission_id: uuid.UUID) -> ResponseReturnValue:
    submission = submission_queries.by_id(access(), submission_id)
    language.fall_back_to(submission.questionnaire.definition.language)
    return render_template("submissions/show.html", submission=submission)


@blueprint.get("/submissions/<uuid:submission_id>/files/<uuid:file_id>")
@requires(ENTER)
def file(submission_id: uuid.UUID, file_id: uuid.UUID) -> ResponseReturnValue:
    submission = submission_queries.by_id(access(), submission_id)
    return attachments.download(
        submission, transcript_of(submission).editions(), file_id, small="small" in request.args
    )


@blueprint.post("/submissions/<uuid:submission_id>/verify")
@requires(ENTER)
def verify(submission_id: uuid.UUID) -> ResponseReturnValue:
    """Check that the submission still matches its signatures."""
    submission = submission_queries.by_id(access(), submission_id)
    return render_template("submissions/_verdict.html", intact=signatures.verify(submission))


@blueprint.post("/submissions/<uuid:submission_id>/pdf")
@requires(ENTER)
def request_pdf(submission_id: uuid.UUID) -> ResponseReturnValue:
    submission = submission_queries.by_id(access(), submission_id)
    render = pdf_requests.request(
        access(), submission, language.current(), standard="standard" in request.args
    )
    return render_template(
        "submissions/_pdf.html", submission=render.submission, render=render, stage="waiting"
    )


@blueprint.get("/renders/<uuid:render_id>")
@requires(ENTER)
def pdf_progress(render_id: uuid.UUID) -> ResponseReturnValue:
    """Answer the page's poll for a PDF. 204 leaves the page as it is."""
    render = pdf_requests.by_id(access(), render_id)
    stage = pdf_requests.stage(render)
    if stage == request.args.get("shown"):
        return "", 204
    return render_template("submissions/_pdf.html", submission=render.submission, render=render, stage=stage)


@blueprint.get("/renders/<uuid:render_id>/file")
@requires(ENTER)
def pdf_file(render_id: uuid.UUID) -> ResponseReturnValue:
    return pdf_requests.download(pdf_requests.by_id(access(), render_id))
