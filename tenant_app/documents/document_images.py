"""Clean, store and load the images in documents.

As a variable's value, an image is either the SHA-256 digest of a stored file or a data: URL.
"""

import base64
import functools
import hashlib
import re
from contextlib import suppress

import sqlalchemy as sa
from PIL import Image, ImageDraw

from tenant_app.core import images
from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.core.files import tenant_files
from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.documents.models import DocumentPrint, DocumentVersion, Variable

LONGEST_SIDE = 1600
NO_IMAGE = Message("Use a PNG, JPEG, WebP or GIF image.")


def cleaned(upload: bytes) -> bytes:
    """Re-encode an upload upright, and no larger than a page can show. Raise `Unreadable` if it cannot be."""
    if len(upload) > (limit := limits.current().upload_bytes):
        raise Unreadable(limits.too_large(limit))
    if not (picture := images.read(upload, ("PNG", "JPEG", "WEBP", "GIF", "HEIF"), LONGEST_SIDE)):
        raise Unreadable(NO_IMAGE)
    # JPEG would blur a logo's edges and lose transparency. `getcolors` gives None if there are more colors.
    is_drawing = picture.format in ("PNG", "GIF") and picture.getcolors(4096)
    return images.encode(picture, "PNG" if is_drawing or picture.mode == "RGBA" else "JPEG")


def media_type(content: bytes) -> str:
    """Return the media type of a cleaned image, which is always a PNG or a JPEG."""
    return "image/png" if content.startswith(b"\x89PNG") else "image/jpeg"


def as_url(content: bytes) -> str:
    return f"data:{media_type(content)};base64,{base64.b64encode(content).decode()}"


def from_url(url: object) -> bytes:
    """Return the bytes in a base64 data: URL. Raise `Unreadable` for any other kind of URL."""
    match = re.match(r"data:image/[\w.+-]+;base64,", url) if isinstance(url, str) else None
    with suppress(ValueError):
        if match:
            return base64.b64decode(match.string[match.end() :], validate=True)
    raise Unreadable(Message("Send an image as a data: URL in base64."))


def save_upload(upload: bytes) -> str:
    """Clean and store an uploaded image, and return its digest.

    The file stays for as long as any version or variable refers to it: see `file_keys_in_use`.
    """
    content = cleaned(upload)
    digest = hashlib.sha256(content).hexdigest()
    tenant_files().write(f"documents/{digest}", content)
    return digest


def file_keys_in_use() -> set[str]:
    """Return the file keys of the images that the tenant's documents, variables and waiting PDFs refer to."""
    columns = (
        DocumentVersion.definition,
        Variable.usual,
        Variable.sample,
        DocumentPrint.content,
        DocumentPrint.values,
    )
    digests = (
        sa.select(sa.func.regexp_matches(sa.cast(column, sa.Text), "[0-9a-f]{64}", "g")) for column in columns
    )
    return {f"documents/{digest}" for [digest] in db.session.scalars(sa.union(*digests))}


def read_stored(digest: object) -> bytes | None:
    """Return the image with this digest from the tenant's files or the global library's, or None."""
    if not isinstance(digest, str) or not re.fullmatch(r"[0-9a-f]{64}", digest):
        return None
    if own := tenant_files().read(f"documents/{digest}"):
        return own
    with scope.within(tenant_id=scope.SYSTEM_TENANT):
        return tenant_files().read(f"documents/{digest}")


def load(value: str) -> bytes | None:
    """Return the bytes for an image's value, be it a data: URL or a digest."""
    return from_url(value) if value.startswith("data:") else read_stored(value)


@functools.cache
def placeholder() -> str:
    """Return a grey stand-in picture for previews, as a data: URL."""
    picture = Image.new("RGB", (600, 200), "#f1ece4")
    pen = ImageDraw.Draw(picture)
    pen.polygon([(200, 160), (270, 70), (320, 130), (350, 100), (400, 160)], "#b9afa3")
    pen.circle((365, 60), 16, "#b9afa3")
    return as_url(images.encode(picture, "PNG"))
