import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Record
from tenant_app.core.scope import Tenanted, refers


class Status(enum.StrEnum):
    PREVIEW = "preview"
    WAITING = "waiting"
    DONE = "done"
    FAILED = "failed"


class Upload(Tenanted, Record):
    """A spreadsheet on its way in. It, its file and its result last for hours at most."""

    __tablename__ = "uploads"
    __table_args__ = (refers("workspace_id", "workspaces", "CASCADE"),)

    workspace_id: Mapped[uuid.UUID]
    by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    target: Mapped[str]
    """A registered kind, a slash, and what that kind needs to know."""
    name: Mapped[str]
    language: Mapped[str]
    choices: Mapped[dict[str, Any]] = mapped_column(default=dict)
    status: Mapped[Status] = mapped_column(default=Status.PREVIEW)
    result: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """`counts` by fate and the first `faults`; or for a failure, `why`."""

    @property
    def file_key(self) -> str:
        return f"uploads/{self.id}"

    @property
    def product_key(self) -> str:
        return f"uploads/{self.id}.zip"
