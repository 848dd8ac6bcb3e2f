"""The table of fields that managers have saved for reuse."""

from typing import Any

from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Trashable
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class SavedField(Tenanted, Trashable):
    """A field saved for reuse.

    Any workspace of the tenant can insert it; the one that saved it can edit or remove it.
    """

    __tablename__ = "saved_fields"
    __table_args__ = (tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),)

    definition: Mapped[dict[str, Any]]
    uses: Mapped[int] = mapped_column(default=0)
    language: Mapped[str | None]
    """The language of the form that it came from, if that is known."""
