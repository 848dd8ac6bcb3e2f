import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Trashable
from tenant_app.core.scope import Tenanted, refers


class SavedView(Tenanted, Trashable):
    __tablename__ = "saved_views"
    __table_args__ = (
        refers("workspace_id", "workspaces", "CASCADE"),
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
    """Names the list."""
    owner_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    """None if it is the team's."""
    name: Mapped[str]
    query: Mapped[str]
    is_default: Mapped[bool] = mapped_column(default=False)

    @property
    def as_link(self) -> tuple[str, str]:
        return self.name, self.query
