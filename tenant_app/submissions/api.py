import datetime as dt
import threading
import time
import uuid
from typing import Annotated, Any

import pydantic
from flask import Blueprint, Response, current_app, jsonify, request
from werkzeug.datastructures import FileStorage

from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.core.api import Body, Data, Failure, Listing, Query, operation, takes_upload
from tenant_app.core.database import db
from tenant_app.core.links import external_url
from tenant_app.core.refusals import Invalid, Unavailable
from tenant_app.core.settings import settings
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog, versions
from tenant_app.forms.permissions import FILL
from tenant_app.submissions import attachments, finding, models, renders, rights, transcript, writing
from tenant_app.submissions.models import RenderStatus
from tenant_app.tenants.access import Filler
from tenant_app.tenants.guard import WORKSPACE_API, access
from tenant_app.tenants.permissions import ENTER

blueprint = Blueprint("submissions_api", __name__, url_prefix=WORKSPACE_API)


class Values(Body):
    values: dict[str, Any] = pydantic.Field({}, description="Answers by field key. Null removes one.")


class NewSubmission(Values):
    idempotency_key: str = pydantic.Field(
        description="Chosen by the client, so that a retry stores nothing new."
    )
    version: int | None = pydantic.Field(
        None, description="The version that was filled, if not the live one."
    )
    submit: bool = False
    device_time: Annotated[pydantic.AwareDatetime, pydantic.Strict(False)] | None = pydantic.Field(
        None, description="When it was submitted by the client's clock, if it had to wait."
    )


class Place(Query):
    after: str | None = None
    filter: list[str] = pydantic.Field([], description="KEY:OP:VALUE, on a filterable field. All must hold.")


class Submission(pydantic.BaseModel):
    id: uuid.UUID
    form_id: uuid.UUID
    workspace_id: uuid.UUID
    author_id: uuid.UUID | None
    version: int | None = pydantic.Field(description="None for a test.")
    status: models.Status
    values: dict[str, Any]
    failed: list[str] = pydantic.Field(description="Keys of failed checks and of readings out of range.")
    erased: list[str] = pydantic.Field(description="Keys of personal answers that have been erased.")
    submitted_at: dt.datetime | None
    device_time: dt.datetime | None


def _shown(submission: models.Submission) -> Submission:
    seen = transcript.for_reader(access(), submission)
    return Submission(
        id=submission.id,
        form_id=submission.form_id,
        workspace_id=submission.workspace_id,
        author_id=submission.author_id,
        version=submission.version.number,
        status=submission.status,
        values=seen.answers,
        failed=seen.failed,
        erased=seen.erased,
        device_time=submission.device_time and submission.device_time.astimezone(dt.UTC),
        submitted_at=submission.submitted_at and submission.submitted_at.astimezone(dt.UTC),
    )


One = Data[Submission]


def begin_with(filler: Filler, submission: models.Submission, body: NewSubmission) -> None:
    unwritable = rights.of(filler, submission).unwritable
    values = writing.defaults(filler, submission.questionnaire.definition, unwritable) | body.values
    if body.submit:
        writing.submit(filler, submission, values, language.wanted(), body.device_time)
    else:
        writing.refuse(writing.save(filler, submission, values, language.wanted()))


def uploaded_file() -> FileStorage:
    if "file" not in request.files:
        raise Invalid.at("file", Message("This is required."))
    return request.files["file"]


@blueprint.post("/forms/<uuid:form_id>/submissions")
@requires(FILL)
@operation("Submissions", HTTP_201=One, HTTP_200=One, HTTP_409=Failure)
def create_submission(form_id: uuid.UUID, json: NewSubmission) -> tuple[One, int]:
    """Start a draft, or submit at once. A known idempotency key gives 200 and the original."""
    form = catalog.by_id(access(), form_id)
    if not form.published and (original := writing.known(access(), form, json.idempotency_key)):
        return One(data=_shown(original)), 200
    submission, is_new = writing.start(
        access(), form, json.idempotency_key, versions.to_fill(form, json.version)
    )
    if is_new:
        begin_with(access(), submission, json)
    return One(data=_shown(submission)), 201 if is_new else 200


@blueprint.get("/forms/<uuid:form_id>/submissions")
@requires(ENTER)
@operation("Submissions", HTTP_200=Listing[Submission])
def list_submissions(form_id: uuid.UUID, query: Place) -> Listing[Submission]:
    """List a form's submitted submissions, newest first. Crew get their own."""
    page = finding.of_form(
        access(), catalog.by_id(access(), form_id), query.after, query.filter, language.wanted()
    )
    further = page.cursor and external_url(
        "submissions_api.list_submissions",
        workspace_id=access().workspace.id,
        form_id=form_id,
        after=page.cursor,
        filter=query.filter,
    )
    return Listing[Submission](data=[_shown(submission) for submission in page.rows], next=further)


@blueprint.get("/submissions/<uuid:submission_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=One)
def read_submission(submission_id: uuid.UUID) -> One:
    """Read a submission."""
    return One(data=_shown(finding.by_id(access(), submission_id)))


@blueprint.put("/submissions/<uuid:submission_id>")
@requires(FILL)
@operation("Submissions", HTTP_200=One, HTTP_409=Failure)
def save_submission(submission_id: uuid.UUID, json: Values) -> One:
    """Change some of a draft's answers."""
    submission = finding.for_writing(access(), submission_id)
    writing.refuse(writing.save(access(), submission, json.values, language.wanted()))
    return One(data=_shown(submission))


@blueprint.post("/submissions/<uuid:submission_id>/submit")
@requires(FILL)
@operation("Submissions", HTTP_200=One, HTTP_409=Failure)
def submit(submission_id: uuid.UUID, json: Values) -> One:
    """Submit a draft, with any last answers. A replay gives 200."""
    submission = finding.for_writing(access(), submission_id)
    writing.submit(access(), submission, json.values, language.wanted())
    return One(data=_shown(submission))


@blueprint.post("/submissions/<uuid:submission_id>/files/<key>")
@requires(FILL)
@takes_upload
@operation("Submissions", HTTP_201=One, HTTP_409=Failure, HTTP_413=Failure)
def upload_file(submission_id: uuid.UUID, key: str) -> tuple[One, int]:
    """Add the multipart `file` to a draft's answer. Sending the same file again adds nothing."""
    submission = finding.for_writing(access(), submission_id)
    writing.attach(access(), submission, key, uploaded_file(), language.wanted())
    return One(data=_shown(submission)), 201


@blueprint.get("/submissions/<uuid:submission_id>/attachments/<uuid:file_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=None)
def read_file(submission_id: uuid.UUID, file_id: uuid.UUID) -> Response:
    """Get a file that an answer lists."""
    submission = finding.by_id(access(), submission_id)
    return attachments.download(
        submission, transcript.for_reader(access(), submission).answers, file_id, small=False
    )


@blueprint.get("/submissions/<uuid:submission_id>/pdf")
@requires(ENTER)
@operation("Submissions", HTTP_200=None, HTTP_202=None, HTTP_409=Failure)
def read_pdf(submission_id: uuid.UUID) -> Response:
    """Get the PDF. If it takes over 10 seconds, this gives 202 and a Location to poll."""
    render = renders.request(access(), finding.by_id(access(), submission_id), language.current())
    return _when_ready(render.id)


@blueprint.get("/renders/<uuid:render_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=None, HTTP_202=None)
def poll_pdf(render_id: uuid.UUID) -> Response:
    """Get a PDF that was not ready, or 202 again."""
    return _when_ready(render_id)


def _when_ready(render_id: uuid.UUID) -> Response:
    """Waiting takes up a thread, so only half of them may. The other callers get their 202 at once."""
    waiters = current_app.extensions.setdefault(
        "pdf_waiters", threading.Semaphore(settings().web_threads // 2 or 1)
    )
    if not waiters.acquire(blocking=False):
        return _wait_for(render_id, 0)
    try:
        return _wait_for(render_id, settings().pdf_wait_seconds)
    finally:
        waiters.release()


def _wait_for(render_id: uuid.UUID, seconds: float) -> Response:
    deadline = time.monotonic() + seconds
    while (render := renders.by_id(access(), render_id)).status is RenderStatus.WAITING:
        db.session.commit()  # Lets the worker see the request, and frees the connection meanwhile.
        if time.monotonic() >= deadline:
            response = jsonify(data={"status": renders.stage(render)})
            response.status_code, response.headers["Retry-After"] = 202, "1"
            response.location = external_url(
                "submissions_api.poll_pdf", workspace_id=access().workspace.id, render_id=render_id
            )
            return response
        time.sleep(0.1)
    if render.status is RenderStatus.FAILED:
        raise Unavailable(Message("The PDF could not be made."))
    return renders.download(render)
