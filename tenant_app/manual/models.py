import enum
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Trashable
from tenant_app.core.scope import Tenanted, refers


class Category(enum.StrEnum):
    POLICY = "policy"
    STANDARDS = "standards"
    STEPS_OF_SERVICE = "steps_of_service"


class Article(Tenanted, Trashable):
    __tablename__ = "articles"
    __table_args__ = (refers("workspace_id", "workspaces", "CASCADE"), sa.Index(None, "workspace_id"))

    category: Mapped[Category]
    title: Mapped[dict[str, Any]]
    body: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """Markdown, by language."""
    everywhere: Mapped[bool] = mapped_column(default=False)
    """Whether it is the whole tenant's. Only the head office's can be."""
    managers_only: Mapped[bool] = mapped_column(default=False)
    unchecked: Mapped[bool] = mapped_column(default=False)
    """It came from a file and has not been saved since, so only those who write the manual see it."""
    importing: Mapped[str | None]
    """The language of a file that a worker has yet to read."""
    trouble: Mapped[str | None]
    """Why the last file could not be read, in English. It is translated when shown."""
    stems: Mapped[list[str]] = mapped_column(default=list, deferred=True)

    @property
    def file_key(self) -> str:
        return f"articles/{self.id}"
