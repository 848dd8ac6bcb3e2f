"""Keep the note of what changed in a version of a form or a document, and list versions for the API."""

import datetime as dt
from typing import Annotated, Any

import pydantic

from tenant_app.core.refusals import Invalid
from tenant_app.core.web.api import Listing
from tenant_app.definition.messages import Message
from tenant_app.definition.text import normalize_lines
from tenant_app.recordkeeping.versioning import version_history
from tenant_app.recordkeeping.versioning.models import Version, Versioned, VersionStatus

LONGEST = 1000

ChangeNote = Annotated[str, pydantic.Field(max_length=LONGEST, description="What changed in this version.")]


def cleaned(typed: str) -> str:
    """Return a note as it is stored. Raise `Invalid` if it is too long."""
    if len(note := normalize_lines(typed)) > LONGEST:
        raise Invalid.at("note", Message("Use at most %(limit)s characters.", limit=LONGEST))
    return note


def add(version: Version, typed: str) -> None:
    """Give a version that is being published its note. With none, it keeps any that it has."""
    if note := cleaned(typed):
        version.change_note = note


class ListedVersion(pydantic.BaseModel):
    """A version that is live, has been, or is scheduled to be."""

    version: int | None = pydantic.Field(description="Its number, which it gets when it goes live.")
    status: VersionStatus
    published_at: dt.datetime
    note: ChangeNote


def listing(thing: Versioned[Any]) -> Listing[ListedVersion]:
    """Describe the thing's versions for the API, the newest first. The draft is not among them."""
    return Listing[ListedVersion](
        data=[
            ListedVersion(
                version=version.number,
                status=version.status,
                published_at=version.published_at,
                note=version.change_note,
            )
            for version in version_history.history(thing)
            if version.published_at
        ]
    )
