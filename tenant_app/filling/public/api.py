"""Serve the JSON API for public links: managers make and revoke them, and visitors submit through them."""

import hashlib
import uuid
from dataclasses import replace
from typing import Any

import pydantic
from flask import Blueprint, request

from tenant_app.core.authorization import API_PREFIX, public, requires
from tenant_app.core.settings import settings
from tenant_app.core.web.api import Body, Data, Failure, operation, takes_upload
from tenant_app.definition.fields.lookups import Lookup
from tenant_app.definition.fields.text_inputs import Email
from tenant_app.directory import lookups
from tenant_app.filling.form_page import FormPage
from tenant_app.filling.public import captchas, public_links
from tenant_app.filling.public.models import Captcha
from tenant_app.filling.public.public_access import PublicLinkAccess, next_step
from tenant_app.forms.permissions import BUILD
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.submissions import models
from tenant_app.submissions.api import (
    NewSubmission,
    Values,
    add_file,
    write_changes,
    write_from_body,
    write_or_refuse,
)
from tenant_app.submissions.reading import references, transcript
from tenant_app.submissions.writing import submission_drafts
from tenant_app.submissions.writing.write_types import FillTarget, WriteIntent

blueprint = Blueprint("public_api", __name__)

PUBLIC = f"{API_PREFIX}/public/forms/<token>"
LINK = f"{WORKSPACE_API}/forms/<uuid:form_id>/link"
UNGUESSABLE = 16
"""An idempotency key this long is taken to be random, and so to belong to one visitor."""
_CLOSED = {"HTTP_409": Failure, "HTTP_410": Failure}


class Sharing(Body):
    rotate: bool = pydantic.Field(False, description="Make a new link. The old one works for 7 days more.")


class Link(pydantic.BaseModel):
    token: str
    url: str


class PublicForm(pydantic.BaseModel):
    version: int
    definition: dict[str, Any]
    captcha: Captcha
    choices: dict[str, list[dict[str, Any]]] = pydantic.Field(
        description="By key, the tags or time slots on offer."
    )


class NewPublicSubmission(NewSubmission):
    captcha: str = pydantic.Field(
        "", description="An ALTCHA payload or a Turnstile token, if the form asks for one."
    )


class PublicSubmission(pydantic.BaseModel):
    id: uuid.UUID = pydantic.Field(description="Keep it secret: it is what reaches the draft.")
    status: models.Status
    values: dict[str, Any] = pydantic.Field(description="Without restricted fields and e-mail addresses.")
    version: int
    form_changed: bool = pydantic.Field(
        description="Whether a newer version is live. This one is still accepted."
    )
    reference: str | None = pydantic.Field(
        None, description="What staff can search for, once it is submitted."
    )
    next_url: str | None = pydantic.Field(
        description="For a testimonial, where the guest approves their quote."
    )


One = Data[PublicSubmission]


def _shown(door: PublicLinkAccess, submission: models.Submission) -> One:
    """Describe a submission to its visitor, without restricted answers and e-mail addresses."""
    questions = submission.questionnaire.definition.questions
    restricted = FormPage.of(door.visitor, door.form, submission.version).rights.unreadable
    readable = transcript.Transcript(submission, restricted).answers
    shown = PublicSubmission(
        id=submission.id,
        status=submission.status,
        values={key: answer for key, answer in readable.items() if not isinstance(questions[key], Email)},
        version=submission.version.number,
        form_changed=submission.version is not door.form.published,
        reference=references.of(submission),
        next_url=(path := next_step(submission)) and settings().address + path,
    )
    return One(data=shown)


def _unguessable_key(door: PublicLinkAccess, key: str) -> str:
    """Replace a short key, which another visitor may pick too, with a digest of this request and address."""
    if 0 < len(key) < UNGUESSABLE:
        return hashlib.sha256(door.address_digest.encode() + request.get_data()).hexdigest()
    return key


@blueprint.post(LINK)
@requires(BUILD)
@operation("Public links", HTTP_200=Data[Link], HTTP_409=Failure)
def share(form_id: uuid.UUID, json: Sharing) -> Data[Link]:
    """Get the form's public link in this workspace, making one if it has none."""
    form, location_id = public_links.form_to_share(access(), form_id)
    link = public_links.share(form, rotate=json.rotate, location_id=location_id)
    return Data[Link](data=Link(token=link.token, url=public_links.url(link)))


@blueprint.delete(LINK)
@requires(BUILD)
@operation("Public links", HTTP_204=None)
def revoke(form_id: uuid.UUID) -> tuple[str, int]:
    """Switch off all of the form's links in this workspace at once."""
    public_links.revoke(*public_links.form_to_share(access(), form_id))
    return "", 204


@blueprint.get(PUBLIC)
@public
@operation("Public forms", public=True, HTTP_200=Data[PublicForm], **_CLOSED)
def read_public_form(token: str) -> Data[PublicForm]:
    """Read the live version, without the questions that a visitor may not answer."""
    door = PublicLinkAccess.open(token)
    door.refuse_if_closed()
    sheet = FormPage.of(door.visitor, door.form, door.version())
    definition = sheet.questionnaire.definition
    fields = [field for field in definition.for_visitors()["fields"] if field["key"] not in sheet.closed]
    form = PublicForm(
        version=sheet.version,
        definition=definition.for_visitors() | {"fields": fields},
        captcha=captchas.kind_for(door.opening),
        choices={
            key: list(lookups.offered(door.visitor, question).values())
            for key, question in definition.questions.items()
            if isinstance(question, Lookup) and key not in sheet.closed
        },
    )
    return Data[PublicForm](data=form)


@blueprint.get(f"{PUBLIC}/challenge")
@public
@operation("Public forms", public=True, HTTP_200=Data[dict[str, Any]], **_CLOSED)
def challenge(token: str) -> Data[dict[str, Any]]:
    """Get an ALTCHA challenge to solve."""
    return Data[dict[str, Any]](data=captchas.challenge(PublicLinkAccess.open(token).opening))


@blueprint.post(f"{PUBLIC}/submissions")
@public
@operation("Public forms", public=True, HTTP_201=One, HTTP_200=One, HTTP_429=Failure, **_CLOSED)
def create_public_submission(token: str, json: NewPublicSubmission) -> tuple[One, int]:
    """Start a draft, or submit at once. Use a random idempotency key of 16 characters or more."""
    door = PublicLinkAccess.open(token)
    key = _unguessable_key(door, json.idempotency_key)
    door.admit(key, json.captcha)
    # A retry is answered even if the version that it was sent to has been withdrawn since.
    if original := submission_drafts.find_by_key(door.visitor, door.form, key):
        return _shown(door, original), 200
    filling = FillTarget(door.form, door.version(json.version))
    written = write_or_refuse(door.visitor, filling, replace(write_from_body(json), key=key))
    return _shown(door, written.stored), 201 if written.is_new else 200


@blueprint.put(f"{PUBLIC}/submissions/<uuid:submission_id>")
@public
@operation("Public forms", public=True, HTTP_200=One, **_CLOSED)
def save_public_submission(token: str, submission_id: uuid.UUID, json: Values) -> One:
    """Change some of a draft's answers."""
    door = PublicLinkAccess.open(token)
    submission = door.resume(submission_id)
    write_changes(door.visitor, submission, WriteIntent.SAVE, json)
    return _shown(door, submission)


@blueprint.post(f"{PUBLIC}/submissions/<uuid:submission_id>/submit")
@public
@operation("Public forms", public=True, HTTP_200=One, **_CLOSED)
def submit_public_submission(token: str, submission_id: uuid.UUID, json: Values) -> One:
    """Submit a draft, with any last answers."""
    door = PublicLinkAccess.open(token)
    submission = door.resume(submission_id)
    write_changes(door.visitor, submission, WriteIntent.SUBMIT, json)
    return _shown(door, submission)


@blueprint.post(f"{PUBLIC}/submissions/<uuid:submission_id>/files/<key>")
@public
@takes_upload
@operation("Public forms", public=True, HTTP_201=One, HTTP_413=Failure, HTTP_429=Failure, **_CLOSED)
def upload_public_file(token: str, submission_id: uuid.UUID, key: str) -> tuple[One, int]:
    """Add the multipart `file` to a draft's answer."""
    door = PublicLinkAccess.open(token)
    door.count_upload()
    submission = door.resume(submission_id)
    add_file(door.visitor, submission, key)
    return _shown(door, submission), 201
