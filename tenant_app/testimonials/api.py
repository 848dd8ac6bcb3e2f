"""The JSON API for testimonials: list, add, approve, reject and delete them."""

import datetime as dt
import uuid
from typing import Annotated, Literal

import pydantic
from flask import Blueprint, Response, request

from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db
from tenant_app.core.web.api import (
    After,
    Body,
    Data,
    Failure,
    Listing,
    next_page_url,
    operation,
    takes_upload,
)
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.submissions.review.stale_decisions import SeenUntil
from tenant_app.testimonials import moderation, testimonial_photos
from tenant_app.testimonials.moderation import (
    ADD_TESTIMONIALS,
    DELETE_TESTIMONIALS,
    MODERATE_TESTIMONIALS,
    READ_TESTIMONIALS,
)

blueprint = Blueprint("testimonials_api", __name__, url_prefix=f"{WORKSPACE_API}/testimonials")

Status = Literal["pending", "approved", "rejected"]


class WhichTestimonials(After):
    """Filters for the list of testimonials."""

    q: str = ""
    status: Status | None = None
    rating: Annotated[int, pydantic.Field(ge=1, le=5)] | None = None
    form_id: uuid.UUID | None = None
    source: str | None = None


class NewTestimonial(Body):
    """A testimonial that was given somewhere else."""

    customer_name: str = pydantic.Field(examples=["Dana R."])
    content: str = pydantic.Field(examples=["The best tacos in town."])
    rating: int | None = None
    company: str | None = None
    job_title: str | None = None
    day: str | None = pydantic.Field(None, description="When it was said, as 2026-03-31.")
    source: str | None = None
    insider: bool = pydantic.Field(False, description="From staff or their family. Widgets say so.")


class Moderation(Body):
    """The details of an approval or a rejection."""

    reason: str = ""
    version: int | None = pydantic.Field(None, description="With it, approving is refused after a change.")
    seen_until: SeenUntil = None


class Marking(Body):
    """Whether a testimonial is from staff or their family."""

    insider: bool


class Testimonial(pydantic.BaseModel, from_attributes=True):
    """A guest's quote, and the decision on it."""

    id: uuid.UUID
    version: int = pydantic.Field(validation_alias="row_version")
    status: Status
    customer_name: str
    company: str
    job_title: str = ""
    has_photo: bool = False
    content: str
    shortened: bool = pydantic.Field(
        False, description="Whether it is shorter than what its guest wrote on the form."
    )
    rating: int | None
    day: dt.date
    source: str
    insider: bool
    submission_id: uuid.UUID | None
    reason: str
    decided_by_id: uuid.UUID | None
    decided_at: dt.datetime | None
    withdrawn_at: dt.datetime | None


One = Data[Testimonial]


def _apply_step(
    testimonial_id: uuid.UUID, step: moderation.ModerationStep, body: Moderation | None = None
) -> One:
    testimonial = moderation.apply_step(access(), testimonial_id, step, **(body.model_dump() if body else {}))
    return One(data=Testimonial.model_validate(testimonial))


@blueprint.get("")
@requires(READ_TESTIMONIALS)
@operation("Testimonials", HTTP_200=Listing[Testimonial])
def list_testimonials(query: WhichTestimonials) -> Listing[Testimonial]:
    """List testimonials, newest first."""
    page = moderation.page(access(), **query.model_dump())
    return Listing[Testimonial](
        data=list(map(Testimonial.model_validate, page.rows)), next=next_page_url(page.cursor)
    )


@blueprint.post("")
@requires(ADD_TESTIMONIALS)
@operation("Testimonials", HTTP_201=One)
def add_testimonial(json: NewTestimonial) -> tuple[One, int]:
    """Add a testimonial that was given somewhere else. It waits for approval."""
    return One(data=Testimonial.model_validate(moderation.add(access(), json.model_dump()))), 201


@blueprint.get("/<uuid:testimonial_id>")
@requires(READ_TESTIMONIALS)
@operation("Testimonials", HTTP_200=One)
def read_testimonial(testimonial_id: uuid.UUID) -> One:
    """Read a testimonial."""
    return One(data=Testimonial.model_validate(moderation.by_id(access(), testimonial_id)))


@blueprint.post("/<uuid:testimonial_id>/approve")
@requires(MODERATE_TESTIMONIALS)
@operation("Testimonials", HTTP_200=One, HTTP_409=Failure)
def approve_testimonial(testimonial_id: uuid.UUID, json: Moderation) -> One:
    """Approve a testimonial, so that widgets can show it."""
    return _apply_step(testimonial_id, "approved", json)


@blueprint.post("/<uuid:testimonial_id>/reject")
@requires(MODERATE_TESTIMONIALS)
@operation("Testimonials", HTTP_200=One, HTTP_409=Failure)
def reject_testimonial(testimonial_id: uuid.UUID, json: Moderation) -> One:
    """Reject a testimonial, which keeps it out of widgets."""
    return _apply_step(testimonial_id, "rejected", json)


@blueprint.patch("/<uuid:testimonial_id>")
@requires(MODERATE_TESTIMONIALS)
@operation("Testimonials", HTTP_200=One)
def mark_testimonial(testimonial_id: uuid.UUID, json: Marking) -> One:
    """Say whether a testimonial is from staff or their family."""
    return _apply_step(testimonial_id, "insider" if json.insider else "outsider")


@blueprint.delete("/<uuid:testimonial_id>")
@requires(DELETE_TESTIMONIALS)
@operation("Testimonials", HTTP_204=None)
def delete_testimonial(testimonial_id: uuid.UUID) -> tuple[str, int]:
    """Move a testimonial to the trash."""
    moderation.apply_step(access(), testimonial_id, "trash")
    return "", 204


@blueprint.get("/<uuid:testimonial_id>/photo")
@requires(READ_TESTIMONIALS)
@operation("Testimonials", HTTP_200=None)
def read_testimonial_photo(testimonial_id: uuid.UUID) -> Response:
    """Download a testimonial's photo, as a JPEG."""
    return testimonial_photos.send(moderation.by_id(access(), testimonial_id))


@blueprint.post("/<uuid:testimonial_id>/photo")
@requires(MODERATE_TESTIMONIALS)
@takes_upload
@operation("Testimonials", HTTP_200=One, HTTP_409=Failure)
def set_testimonial_photo(testimonial_id: uuid.UUID) -> One:
    """Make the multipart `file` the photo of a testimonial that did not come from a form."""
    testimonial = moderation.lock(moderation.by_id(access(), testimonial_id))
    testimonial_photos.replace(testimonial, request.files.get("file"), "file")
    # A trigger raises the version, so the row is written and read again.
    db.session.flush()
    db.session.refresh(testimonial)
    return One(data=Testimonial.model_validate(testimonial))


@blueprint.delete("/<uuid:testimonial_id>/photo")
@requires(MODERATE_TESTIMONIALS)
@operation("Testimonials", HTTP_204=None, HTTP_409=Failure)
def remove_testimonial_photo(testimonial_id: uuid.UUID) -> tuple[str, int]:
    """Delete the photo of a testimonial that did not come from a form."""
    testimonial_photos.remove(moderation.lock(moderation.by_id(access(), testimonial_id)))
    return "", 204
