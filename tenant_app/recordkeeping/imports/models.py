"""Define the table that tracks an uploaded spreadsheet from its preview to its result."""

import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Record
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class UploadStatus(enum.StrEnum):
    """Says how far an import has come. It is `WAITING` from when it is confirmed until its job ends."""

    PREVIEW = "preview"
    WAITING = "waiting"
    DONE = "done"
    FAILED = "failed"


class Upload(Tenanted, Record):
    """Tracks one spreadsheet that is being imported. It is deleted with its files after a few hours."""

    __tablename__ = "uploads"
    __table_args__ = (tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),)

    workspace_id: Mapped[uuid.UUID]
    by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    target: Mapped[str]
    """What it is imported into: a registered name, a slash and an argument, as in `directory/people`."""
    name: Mapped[str]
    language: Mapped[str]
    choices: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """How the user has said to read the file: its sheet, its columns, and the format of dates and numbers."""
    status: Mapped[UploadStatus] = mapped_column(default=UploadStatus.PREVIEW)
    result: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """When done, `counts` by outcome, the first `faults` and `has_product`. When failed, `why`."""

    @property
    def file_key(self) -> str:
        return f"uploads/{self.id}"

    @property
    def product_key(self) -> str:
        """Return the key of the ZIP file that the import may produce, such as one of filled documents."""
        return f"uploads/{self.id}.zip"
