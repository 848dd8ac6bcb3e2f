import uuid
from typing import Annotated, Any

import pydantic
from flask import Blueprint, Response, request
from werkzeug.datastructures import FileStorage

from tenant_app.core import language, prints
from tenant_app.core.access import requires
from tenant_app.core.api import Body, Failure, operation, takes_upload
from tenant_app.core.links import external_url
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog, versions
from tenant_app.forms.permissions import FILL
from tenant_app.submissions import (
    anonymous,
    attachments,
    finding,
    models,
    profiles,
    reading,
    recording,
    renders,
    rights,
    sections,
    subjects,
    ties,
    transcript,
    turns,
    writing,
)
from tenant_app.submissions.replies import Consent as Consent
from tenant_app.submissions.replies import Mark as Mark
from tenant_app.submissions.replies import One as One
from tenant_app.submissions.replies import Section as Section
from tenant_app.submissions.replies import Submission as Submission
from tenant_app.submissions.replies import shown as shown
from tenant_app.tenants.access import Access, Filler
from tenant_app.tenants.guard import WORKSPACE_API, access
from tenant_app.tenants.permissions import ENTER, TAKE_PART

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


def begin_with(filler: Filler, submission: models.Submission, body: NewSubmission) -> None:
    definition = submission.questionnaire.definition
    closed = definition.questions.keys() - turns.next_ones(filler, submission)[0].open
    record = (
        subjects.meant(filler, definition, body.values)
        if isinstance(filler, Access) and definition.ties
        else None
    )
    from_records = {
        key: one for key, one in ties.starting(filler, definition, record).items() if key not in closed
    }
    submission.prefilled = ties.fingerprints(from_records)
    values = writing.defaults(filler, definition, frozenset(closed)) | from_records | body.values
    if body.submit:
        writing.submit(filler, submission, values, language.wanted(), recording.Clock(body.device_time))
    else:
        reading.refuse(writing.save(filler, submission, values, language.wanted()))


def uploaded_file() -> FileStorage:
    if "file" not in request.files:
        raise Invalid.at("file", Message("This is required."))
    return request.files["file"]


@blueprint.post("/forms/<uuid:form_id>/submissions")
@requires(FILL)
@operation("Submissions", HTTP_201=One, HTTP_200=One, HTTP_409=Failure)
def create_submission(form_id: uuid.UUID, json: NewSubmission) -> tuple[One, int]:
    """Start a draft, or submit at once. A known idempotency key gives 200 and the original.

    Submitting to a profile that the person or supplier has already updates it, and gives 200.
    """
    form = catalog.by_id(access(), form_id, held=json.submit)
    if not form.published and (original := writing.known(access(), form, json.idempotency_key)):
        return One(data=shown(original)), 200
    version, key = catalog.to_fill(access(), form, json.version), json.idempotency_key
    definition = versions.questionnaire(version.id).definition
    if definition.anonymous and json.submit:
        unwritable = rights.for_filling(access(), form, definition).unwritable
        values = writing.defaults(access(), definition, unwritable) | json.values
        writing.check_key(key)
        submission, is_new = anonymous.submit(access(), form, version, key, values, language.wanted())
    elif json.submit and (profile := profiles.existing(access(), form, version, json.values)):
        profiles.move_to(profile, version)
        # The key that made it must not undo what has been changed since.
        if (profile.idempotency_key, profile.author_id) != (key, access().user.id):
            profiles.update(access(), profile, json.values, language.wanted())
        submission, is_new = profile, False
    else:
        submission, is_new = writing.start(access(), form, key, version)
        if is_new:
            begin_with(access(), submission, json)
    return One(data=shown(submission)), 201 if is_new else 200


@blueprint.get("/submissions/<uuid:submission_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=One)
def read_submission(submission_id: uuid.UUID) -> One:
    """Read a submission."""
    return One(data=shown(finding.by_id(access(), submission_id)))


@blueprint.put("/submissions/<uuid:submission_id>")
@requires(FILL)
@operation("Submissions", HTTP_200=One, HTTP_409=Failure)
def save_submission(submission_id: uuid.UUID, json: Values) -> One:
    """Change some answers in a draft, in an open section of yours, or where changes were requested."""
    submission = finding.for_writing(access(), submission_id)
    reading.refuse(writing.save(access(), submission, json.values, language.wanted()))
    return One(data=shown(submission))


@blueprint.post("/submissions/<uuid:submission_id>/submit")
@requires(FILL)
@operation("Submissions", HTTP_200=One, HTTP_409=Failure)
def submit(submission_id: uuid.UUID, json: Values) -> One:
    """Submit a draft or the changes that were requested, with any last answers. A replay gives 200."""
    submission = finding.for_writing(access(), submission_id)
    writing.submit(access(), submission, json.values, language.wanted())
    return One(data=shown(submission))


@blueprint.post("/submissions/<uuid:submission_id>/sections/<key>/submit")
@requires(TAKE_PART)
@operation("Sections", HTTP_200=One, HTTP_409=Failure)
def submit_section(submission_id: uuid.UUID, key: str, json: Values) -> One:
    """Submit a section that is yours, with any last answers. A replay gives 200."""
    submission = finding.for_writing(access(), submission_id)
    sections.send(access(), submission, key, json.values, language.wanted(), recording.UNKNOWN)
    return One(data=shown(submission))


@blueprint.post("/submissions/<uuid:submission_id>/files/<key>")
@requires(FILL)
@takes_upload
@operation("Submissions", HTTP_201=One, HTTP_409=Failure, HTTP_413=Failure)
def upload_file(submission_id: uuid.UUID, key: str) -> tuple[One, int]:
    """Add the multipart `file` to a draft's answer. Sending the same file again adds nothing."""
    submission = finding.for_writing(access(), submission_id)
    writing.attach(access(), submission, key, uploaded_file(), language.wanted())
    return One(data=shown(submission)), 201


@blueprint.get("/submissions/<uuid:submission_id>/attachments/<uuid:file_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=None)
def read_file(submission_id: uuid.UUID, file_id: uuid.UUID) -> Response:
    """Get a file that an answer lists."""
    submission = finding.by_id(access(), submission_id)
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
    submission = finding.by_id(access(), submission_id)
    render = renders.request(access(), submission, language.current(), standard="standard" in request.args)
    return _when_ready(render.id)


@blueprint.get("/renders/<uuid:render_id>")
@requires(ENTER)
@operation("Submissions", HTTP_200=None, HTTP_202=None)
def poll_pdf(render_id: uuid.UUID) -> Response:
    """Get a PDF that was not ready, or 202 again."""
    return _when_ready(render_id)


def _when_ready(render_id: uuid.UUID) -> Response:
    poll = external_url("submissions_api.poll_pdf", workspace_id=access().workspace.id, render_id=render_id)
    return prints.when_ready(lambda: renders.by_id(access(), render_id), renders.download, poll)
