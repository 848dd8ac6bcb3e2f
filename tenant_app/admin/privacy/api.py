"""Serve the API routes that anonymize submissions, delete them for good, and place or release legal holds."""

import uuid

import pydantic
from flask import Blueprint

from tenant_app.admin.privacy import submission_requests
from tenant_app.admin.privacy.permissions import MANAGE_SUBMISSION_PRIVACY
from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Body, Data, Failure, Id, operation
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.submissions.erasure import legal_holds
from tenant_app.submissions.reading.submission_json import One, serialize_submission

blueprint = Blueprint("privacy_api", __name__, url_prefix=f"{WORKSPACE_API}/submissions")


class Doomed(Body):
    """Names the submissions to delete for good."""

    ids: list[Id]


class Deleted(pydantic.BaseModel):
    """Reports which submissions were deleted, and which a legal hold kept."""

    deleted: list[uuid.UUID]
    held: list[uuid.UUID] = pydantic.Field(description="Left as they are, because of a legal hold.")


class NewHold(Body):
    """Gives the reason for a legal hold."""

    reason: str = pydantic.Field(examples=["Insurance claim"])


@blueprint.post("/<uuid:submission_id>/anonymize")
@requires(MANAGE_SUBMISSION_PRIVACY)
@operation("Privacy", HTTP_200=One, HTTP_409=Failure)
def anonymize_submission(submission_id: uuid.UUID) -> One:
    """Erase its personal answers, signatures and files for good, unless it is under a legal hold."""
    return One(data=serialize_submission(submission_requests.erase_one(access(), submission_id, "anonymize")))


@blueprint.post("/delete-for-good")
@requires(MANAGE_SUBMISSION_PRIVACY)
@operation("Privacy", HTTP_200=Data[Deleted])
def delete_submissions(json: Doomed) -> Data[Deleted]:
    """Delete up to 200 submissions and their files, in the trash or not. It cannot be undone."""
    held = submission_requests.erase(submission_requests.lock_submissions(access(), json.ids), "delete")
    return Data[Deleted](data=Deleted(deleted=sorted({*json.ids} - held), held=sorted(held)))


@blueprint.put("/<uuid:submission_id>/hold")
@requires(MANAGE_SUBMISSION_PRIVACY)
@operation("Privacy", HTTP_204=None)
def hold_submission(submission_id: uuid.UUID, json: NewHold) -> tuple[str, int]:
    """Place a legal hold on it."""
    [submission] = submission_requests.lock_submissions(access(), [submission_id])
    legal_holds.place(access(), submission, json.reason)
    return "", 204


@blueprint.delete("/<uuid:submission_id>/hold")
@requires(MANAGE_SUBMISSION_PRIVACY)
@operation("Privacy", HTTP_204=None)
def release_submission(submission_id: uuid.UUID) -> tuple[str, int]:
    """Release its legal hold."""
    submission_requests.release_hold(access(), submission_id)
    return "", 204
