"""Store, serve and delete testimonials' photos.

A guest's photo is an attachment of their submission. A testimonial that was added by hand or imported has no
submission, and so a small file of its own.
"""

import uuid
from collections.abc import Collection

from flask import Response
from werkzeug.datastructures import FileStorage

from tenant_app.core import images
from tenant_app.core.db.database import db
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import Conflict, Invalid, found
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.uploads import Photos
from tenant_app.definition.messages import Message
from tenant_app.submissions import attachments
from tenant_app.submissions.models import Attachment
from tenant_app.testimonials.models import Testimonial

FOLDER = "testimonials"
QUESTION = Photos(key="photo", label="", max=1)
"""Has the types and the size that a photo may have."""


def file_key(testimonial_id: uuid.UUID) -> str:
    return f"{FOLDER}/{testimonial_id}.jpg"


def require_not_a_guests(testimonial: Testimonial) -> None:
    if testimonial.submission_id:
        raise Conflict(Message("This testimonial came from a form, so only its guest can change its photo."))


def replace(testimonial: Testimonial, upload: FileStorage | None, path: str = "photo") -> None:
    """Give a testimonial this photo, encoded anew without its metadata. A refusal is about `path`."""
    require_not_a_guests(testimonial)
    if not upload:
        raise Invalid.at(path, Message("This is required."))
    if len(content := upload.stream.read(QUESTION.max_bytes + 1)) > QUESTION.max_bytes:
        raise Invalid.at(path, QUESTION.too_large)
    try:
        picture = images.read(content, ("JPEG", "PNG", "WEBP", "HEIF"), attachments.THUMBNAIL_SIDE)
    except Unreadable as why:
        raise Invalid.at(path, why.message) from None
    if not picture:
        raise Invalid.at(path, QUESTION.wrong_type)
    tenant_files().write(file_key(testimonial.id), images.encode(picture, "JPEG"))
    # The id is in the photo's public address, so a new one keeps caches from showing the old picture.
    testimonial.photo_id = uuid.uuid4()


def remove(testimonial: Testimonial) -> None:
    require_not_a_guests(testimonial)
    testimonial.photo_id = None
    delete_files([testimonial.id])


def delete_files(testimonial_ids: Collection[uuid.UUID]) -> None:
    tenant_files().delete_each([file_key(testimonial_id) for testimonial_id in testimonial_ids])


def send(testimonial: Testimonial) -> Response:
    """Send a small copy of the photo, without the name that its file had. The caller has checked access."""
    photo_id = found(testimonial.photo_id)
    if testimonial.submission_id:
        key = found(db.session.get(Attachment, photo_id)).thumbnail_key
    else:
        key = file_key(testimonial.id)
    return Response(found(tenant_files().read(key)), mimetype="image/jpeg")
