"""Serve the JSON API that creates, saves, submits and reads submissions, with their files and PDFs.

The review API and the public API write through this module's helpers too.
"""

import uuid
from typing import Annotated, Any

import pydantic
from flask import Blueprint, Response, request
from werkzeug.datastructures import FileStorage

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.pdf import pdf_jobs
from tenant_app.core.refusals import Invalid
from tenant_app.core.web.api import Body, Failure, operation, takes_upload
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog
from tenant_app.forms.permissions import FILL
from tenant_app.organizations.tenants.access import Filler
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER, TAKE_PART
from tenant_app.submissions import attachments, models
from tenant_app.submissions.reading import pdf_requests, submission_queries, transcript
from tenant_app.submissions.reading.submission_json import Consent as Consent
from tenant_app.submissions.reading.submission_json import Mark as Mark
from tenant_app.submissions.reading.submission_json import One as One
from tenant_app.submissions.reading.submission_json import Section as Section
from tenant_app.submissions.reading.submission_json import Submission as Submission
from tenant_app.submissions.reading.submission_json import serialize_submission as serialize_submission
from tenant_app.submissions.writing import (
    answer_merge,
    parse_answers,
    pipeline,
    submission_drafts,
    submit_steps,
)
from tenant_app.submissions.writing.write_types import FillTarget, Write, WriteIntent, WriteResult

blueprint = Blueprint("submissions_api", __name__, url_prefix=WORKSPACE_API)


class Values(Body):
    values: dict[str, Any] = pydantic.Field({}, description="Answers by field key. Null removes one.")


class NewSubmission(Values):
    idempotency_key: str = pydantic.Field(
        description="Chosen by the client, so that a retry stores nothing new.",
        examples=["7c9e6679742540de944be07fc1f90ae7"],
    )
    version: int | None = pydantic.Field(
        None, description="The version that was filled, if not the live one."
    )
    submit: bool = False
    device_time: Annotated[pydantic.AwareDatetime, pydantic.Strict(False)] | None = pydantic.Field(
        None, description="When it was submitted by the client's clock, if it had to wait."
    )


class Changes(Values):
    seen: dict[str, Any] | None = pydantic.Field(
        None,
        description="The values as you last read them. Only what you changed is then written, cell by cell, "
        "and an answer that someone else changed meanwhile gives 409.",
    )


def write_from_body(body: NewSubmission) -> Write:
    """Turn the body of a request that creates a submission into a `Write`."""
    return Write(
        intent=WriteIntent.SUBMIT if body.submit else WriteIntent.SAVE,
        values=body.values,
        languages=language.preferred(),
        key=body.idempotency_key,
        clock=submit_steps.DeviceClock(body.device_time),
        is_creation=True,
    )


def write_or_refuse(filler: Filler, target: FillTarget | models.Submission, write: Write) -> WriteResult:
    """Write, and refuse the request unless all of it was taken. A program is never left half saved."""
    written = pipeline.write(filler, target, write)
    parse_answers.raise_if_errors(written.errors)
    if written.clashes:
        raise answer_merge.AnswersDiffer(written.stored.questionnaire, dict(written.clashes), write.languages)
    return written


def write_changes(
    filler: Filler,
    submission: models.Submission,
    intent: WriteIntent,
    body: Values,
    section: str | None = None,
) -> None:
    """Save, submit or correct an existing submission with the values in a request's body."""
    values, seen, languages = body.values, None, language.preferred()
    if isinstance(body, Changes) and body.seen is not None:
        parse_answers.raise_if_errors(submission.questionnaire.read(values, languages).errors)
        values, seen = answer_merge.seen_from_api(submission, values, body.seen, languages)
    write_or_refuse(
        filler,
        submission,
        Write(intent=intent, values=values, languages=languages, section=section, seen=seen),
    )


def add_file(filler: Filler, submission: models.Submission, key: str) -> None:
    """Add the request's uploaded file to the answer with this key."""
    upload = Write(
        intent=WriteIntent.SAVE, values={}, languages=language.preferred(), uploads={key: [uploaded_file()]}
    )
    write_or_refuse(filler, submission, upload)


def uploaded_file() -> FileStorage:
    if "file" not in request.files:
        raise Invalid.at("file", Message("This is required."))
    return request.files["file"]


@blueprint.post("/forms/<uuid:form_id>/submissions")
@requires(FILL)
@operation("Submissions", HTTP_201=One, HTTP_200=One, HTTP_409=Failure)
def create_submission(form_id: uuid.UUID, json: NewSubmission) -> tuple[One, int]:
    """Start a draft, or submit at once. A known idempotency key gives 200 and the original.

    Submitting to a profile that the person or supplier has already updates it, and gives 200. Submitting a
    form whose task others have begun finishes their checklist.
    """
    form = catalog.by_id(access(), form_id)
    if not form.published and (
        original := submission_drafts.find_by_key(access(), form, json.idempotency_key)
    ):
        return One(data=serialize_submission(original)), 200
    written = write_or_refuse(
        access(),
        FillTarget(form, catalog.version_to_fill(access(), form, json.version)),
        write_from_body(json),
    )
    return One(data=serialize_submission(written.stored)), 201 if written.is_new else 200


@blueprint.get("/submissions/<uuid:submission_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=One)
def read_submission(submission_id: uuid.UUID) -> One:
    """Read a submission."""
    return One(data=serialize_submission(submission_queries.by_id(access(), submission_id)))


@blueprint.put("/submissions/<uuid:submission_id>")
@requires(FILL)
@operation("Submissions", HTTP_200=One, HTTP_409=Failure)
def save_submission(submission_id: uuid.UUID, json: Changes) -> One:
    """Change some answers in a draft, in an open section of yours, or where changes were requested."""
    submission = submission_queries.for_writing(access(), submission_id)
    write_changes(access(), submission, WriteIntent.SAVE, json)
    return One(data=serialize_submission(submission))


@blueprint.post("/submissions/<uuid:submission_id>/submit")
@requires(FILL)
@operation("Submissions", HTTP_200=One, HTTP_409=Failure)
def submit(submission_id: uuid.UUID, json: Changes) -> One:
    """Submit a draft or the changes that were requested, with any last answers. A replay gives 200."""
    submission = submission_queries.for_writing(access(), submission_id)
    write_changes(access(), submission, WriteIntent.SUBMIT, json)
    return One(data=serialize_submission(submission))


@blueprint.post("/submissions/<uuid:submission_id>/sections/<key>/submit")
@requires(TAKE_PART)
@operation("Sections", HTTP_200=One, HTTP_409=Failure)
def submit_section(submission_id: uuid.UUID, key: str, json: Changes) -> One:
    """Submit a section that is yours, with any last answers. A replay gives 200."""
    submission = submission_queries.for_writing(access(), submission_id)
    write_changes(access(), submission, WriteIntent.SUBMIT, json, key)
    return One(data=serialize_submission(submission))


@blueprint.post("/submissions/<uuid:submission_id>/files/<key>")
@requires(FILL)
@takes_upload
@operation("Submissions", HTTP_201=One, HTTP_409=Failure, HTTP_413=Failure)
def upload_file(submission_id: uuid.UUID, key: str) -> tuple[One, int]:
    """Add the multipart `file` to a draft's answer. Sending the same file again adds nothing."""
    submission = submission_queries.for_writing(access(), submission_id)
    add_file(access(), submission, key)
    return One(data=serialize_submission(submission)), 201


@blueprint.get("/submissions/<uuid:submission_id>/attachments/<uuid:file_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=None)
def read_file(submission_id: uuid.UUID, file_id: uuid.UUID) -> Response:
    """Get a file that an answer lists."""
    submission = submission_queries.by_id(access(), submission_id)
    return attachments.download(
        submission, transcript.for_reader(access(), submission).editions(), file_id, small=False
    )


@blueprint.get("/submissions/<uuid:submission_id>/pdf")
@requires(ENTER)
@operation("Submissions", HTTP_200=None, HTTP_202=None, HTTP_409=Failure)
def read_pdf(submission_id: uuid.UUID) -> Response:
    """Get the PDF. If it takes over 10 seconds, this gives 202 and a Location to poll.

    It is in the form's print layout if there is one, unless the query has `standard`.
    """
    submission = submission_queries.by_id(access(), submission_id)
    render = pdf_requests.request(
        access(), submission, language.current(), standard="standard" in request.args
    )
    return _when_ready(render.id)


@blueprint.get("/renders/<uuid:render_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=None, HTTP_202=None)
def poll_pdf(render_id: uuid.UUID) -> Response:
    """Get a PDF that was not ready, or 202 again."""
    return _when_ready(render_id)


def _when_ready(render_id: uuid.UUID) -> Response:
    poll = external_url("submissions_api.poll_pdf", workspace_id=access().workspace.id, render_id=render_id)
    return pdf_jobs.when_ready(lambda: pdf_requests.by_id(access(), render_id), pdf_requests.download, poll)
