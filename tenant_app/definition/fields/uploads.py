"""Answers that are files."""

import uuid
from typing import Annotated, Any, ClassVar, Literal

import pydantic

from tenant_app.definition import limits
from tenant_app.definition.conditions import listed
from tenant_app.definition.controls import CHECKS, Control
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.base import PRESENCE, Question, register
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages

Format = Literal["jpeg", "png", "webp", "heic", "pdf"]
FORMAT_NAMES = {
    "jpeg": Message("JPEG"),
    "png": Message("PNG"),
    "webp": Message("WebP"),
    "heic": Message("HEIC"),
    "pdf": Message("PDF"),
}
_PICTURES: list[Format] = ["jpeg", "png", "webp", "heic"]

NOT_UPLOADED = Message("Upload the file first.")


def _types(formats: list[Format]) -> Control:
    return Control(
        "ticks", Message("File types"), choices={one: FORMAT_NAMES[one] for one in formats}, shelf=CHECKS
    )


class Uploads(Question):
    """The answer lists `{"id"}`. Whoever stores it checks each id, and describes its file."""

    group = Message("Photos and signatures")
    widget = "fields/_uploads.html"
    operators = PRESENCE
    multiple = True
    invitation: ClassVar[Message]

    default: None = None
    unique: bool = False
    filterable: bool = False
    types: list[Format]
    max: Annotated[int, pydantic.Field(ge=1, le=20), Control("number", Message("Most files"))] = 5
    max_mb: Annotated[
        pydantic.PositiveInt | None, Control("number", Message("Largest file, in MB"), shelf=CHECKS)
    ] = None

    @pydantic.field_validator("types")
    @classmethod
    def _some(cls, types: list[Format]) -> list[Format]:
        if not types:
            raise Unreadable(Message("Choose at least %(limit)s.", limit=1))
        return types

    @property
    def max_bytes(self) -> int:
        overall = limits.current().upload_bytes
        return min(self.max_mb * 1_000_000, overall) if self.max_mb else overall

    @property
    def media_types(self) -> list[str]:
        return ["application/pdf" if one == "pdf" else f"image/{one}" for one in self.types]

    @property
    def too_large(self) -> Message:
        return limits.too_large(self.max_bytes)

    @property
    def too_many(self) -> Message:
        return Message("The most files that this takes is %(limit)s.", limit=self.max)

    @property
    def wrong_type(self) -> Message:
        names = ", ".join(str(FORMAT_NAMES[one]) for one in self.types)
        return Message("Use a file of one of these types: %(types)s.", types=names)

    def parse(self, raw: Any, languages: Languages) -> list[dict[str, str]]:
        try:
            ids = [str(uuid.UUID(one["id"] if isinstance(one, dict) else one)) for one in listed(raw)]
        except (KeyError, TypeError, ValueError, AttributeError):
            raise Unreadable(NOT_UPLOADED) from None
        return [{"id": one} for one in dict.fromkeys(ids)]

    def enforce(self, answer: list[Any], languages: Languages) -> None:
        if len(answer) > self.max:
            raise Unreadable(self.too_many)

    def display(self, answer: list[dict[str, str]], languages: Languages) -> str:
        return ", ".join(one.get("name", one["id"]) for one in answer)


@register
class Photos(Uploads):
    name = Message("Photo")
    icon = "camera"
    invitation = Message("Choose a photo")
    type: str = "image"
    types: Annotated[list[Format], _types(_PICTURES)] = _PICTURES


@register
class Files(Uploads):
    name = Message("File")
    icon = "paperclip"
    invitation = Message("Choose a file")
    type: str = "file"
    types: Annotated[list[Format], _types([*_PICTURES, "pdf"])] = pydantic.Field([*_PICTURES, "pdf"])
