import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Audited, Trashable
from tenant_app.core.scope import Tenanted, referable, refers


def _unique_name(index: str, *among: str) -> sa.Index:
    return sa.Index(
        index,
        *among,
        "folded",
        unique=True,
        postgresql_nulls_not_distinct=True,
        postgresql_where="deleted_at IS NULL",
    )


class Named(Tenanted, Trashable):
    __abstract__ = True

    name: Mapped[str]
    folded: Mapped[str]
    """The name without case or accents, which the database cannot work out."""


class Folder(Named):
    """A trigger refuses to put one inside itself."""

    __tablename__ = "folders"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces", "CASCADE"),
        refers("parent_id", "folders", "CASCADE"),
        _unique_name("one_folder_of_a_name", "workspace_id", "parent_id"),
    )

    parent_id: Mapped[uuid.UUID | None]


class Tag(Named):
    __tablename__ = "tags"
    __table_args__ = (
        refers("workspace_id", "workspaces", "CASCADE"),
        _unique_name("one_tag_of_a_name", "workspace_id"),
    )

    color: Mapped[str]


class Filing(Tenanted, Audited):
    """Where one workspace keeps one thing, which may be the head office's."""

    __tablename__ = "filings"
    __table_args__ = (
        refers("workspace_id", "workspaces", "CASCADE"),
        refers("folder_id", "folders", "CASCADE"),
        sa.UniqueConstraint("workspace_id", "item_id"),
    )

    workspace_id: Mapped[uuid.UUID]
    item_id: Mapped[uuid.UUID]
    folder_id: Mapped[uuid.UUID | None]
    tag_ids: Mapped[list[uuid.UUID]] = mapped_column(default=list)
