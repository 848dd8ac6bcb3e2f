"""Serve the API routes that anonymize submissions, delete them for good, and place or release legal holds."""

import uuid

import pydantic
from flask import Blueprint

from tenant_app.core.access import requires
from tenant_app.core.api import Body, Data, Failure, Id, operation
from tenant_app.privacy import requests
from tenant_app.privacy.permissions import GUARD
from tenant_app.submissions import holds
from tenant_app.submissions.replies import One, shown
from tenant_app.tenants.guard import WORKSPACE_API, access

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
@requires(GUARD)
@operation("Privacy", HTTP_200=One, HTTP_409=Failure)
def anonymize_submission(submission_id: uuid.UUID) -> One:
    """Erase its personal answers, signatures and files for good, unless it is under a legal hold."""
    return One(data=shown(requests.take_one(access(), submission_id, "anonymize")))


@blueprint.post("/delete-for-good")
@requires(GUARD)
@operation("Privacy", HTTP_200=Data[Deleted])
def delete_submissions(json: Doomed) -> Data[Deleted]:
    """Delete up to 200 submissions and their files, in the trash or not. It cannot be undone."""
    held = requests.take(requests.chosen(access(), json.ids), "delete")
    return Data[Deleted](data=Deleted(deleted=sorted({*json.ids} - held), held=sorted(held)))


@blueprint.put("/<uuid:submission_id>/hold")
@requires(GUARD)
@operation("Privacy", HTTP_204=None)
def hold_submission(submission_id: uuid.UUID, json: NewHold) -> tuple[str, int]:
    """Place a legal hold on it."""
    [submission] = requests.chosen(access(), [submission_id])
    holds.place(access(), submission, json.reason)
    return "", 204


@blueprint.delete("/<uuid:submission_id>/hold")
@requires(GUARD)
@operation("Privacy", HTTP_204=None)
def release_submission(submission_id: uuid.UUID) -> tuple[str, int]:
    """Release its legal hold."""
    requests.release(access(), submission_id)
    return "", 204
