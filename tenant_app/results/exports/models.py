"""Defines the table that tracks each export and records who exported what."""

import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Audited
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key
from tenant_app.definition.messages import Message
from tenant_app.forms.models import Form
from tenant_app.organizations.accounts.models import User


class Format(enum.StrEnum):
    """The type of an export's file."""

    CSV = "csv"
    XLSX = "xlsx"
    PDF = "pdf"
    """An inspector's binder."""
    ZIP = "zip"
    """A `Bundle` of data."""


class Bundle(enum.StrEnum):
    """Whose data a ZIP export holds: the requester's own, one person's, or the whole organization's."""

    OWN = "own"
    PERSON = "person"
    ORGANIZATION = "organization"

    @property
    def label(self) -> Message:
        return _BUNDLE_NAMES[self]


_BUNDLE_NAMES = {
    Bundle.OWN: Message("A member’s own data"),
    Bundle.PERSON: Message("All about one person"),
    Bundle.ORGANIZATION: Message("The whole organization"),
}


class ExportStatus(enum.StrEnum):
    """Whether an export's file is being made, can be fetched, could not be made, or has been deleted."""

    WAITING = "waiting"
    READY = "ready"
    FAILED = "failed"
    EXPIRED = "expired"


class Export(Tenanted, Audited):
    """One request for a file.

    The file is deleted after an hour, and the row stays as a record of the export.
    """

    __tablename__ = "exports"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        sa.Index(None, "workspace_id", "created_at"),
    )

    workspace_id: Mapped[uuid.UUID]
    form_id: Mapped[uuid.UUID | None]
    requested_by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    format: Mapped[Format]
    bundle: Mapped[Bundle | None]
    language: Mapped[str]
    query: Mapped[str]
    """What to export. It is emptied once the job has run, since a search may name someone."""
    only_finished: Mapped[bool]
    personal: Mapped[bool]
    status: Mapped[ExportStatus] = mapped_column(default=ExportStatus.WAITING)
    rows: Mapped[int | None]
    included: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """The keys of the fields in the file, by form id. A download checks that the user may still read them."""
    everywhere: Mapped[bool] = mapped_column(default=False)
    """Whether it was made with the right to see every location."""

    requested_by: Mapped[User] = relationship(viewonly=True)
    form: Mapped[Form | None] = relationship(primaryjoin="foreign(Export.form_id) == Form.id", viewonly=True)

    @property
    def file_key(self) -> str:
        return f"exports/{self.id}.{self.format}"
