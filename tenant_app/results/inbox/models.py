"""Defines the table of saved views: named filters for a list."""

import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Trashable
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class SavedView(Tenanted, Trashable):
    """A list's query string, saved under a name for one user or for the whole workspace."""

    __tablename__ = "saved_views"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        sa.Index(None, "workspace_id", "of"),
        sa.Index(
            "one_default_view",
            "workspace_id",
            "of",
            "owner_id",
            unique=True,
            postgresql_nulls_not_distinct=True,
            postgresql_where="is_default",
        ),
    )

    of: Mapped[str]
    """The name of the list that it belongs to, such as `submissions` or `forms/<id>`."""
    owner_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    """None if the view is shared with the team."""
    name: Mapped[str]
    query: Mapped[str]
    is_default: Mapped[bool] = mapped_column(default=False)

    @property
    def as_link(self) -> tuple[str, str]:
        return self.name, self.query
