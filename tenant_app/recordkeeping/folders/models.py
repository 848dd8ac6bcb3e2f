"""Define the tables for folders, tags, and where each item is filed."""

import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Audited, Trashable
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key, tenant_unique_key


def _unique_name(index: str, *among: str) -> sa.Index:
    """Return an index that keeps names unique among rows that share these columns and are not trashed."""
    return sa.Index(
        index,
        *among,
        "folded",
        unique=True,
        # Top-level folders have a NULL parent, and must clash with each other too.
        postgresql_nulls_not_distinct=True,
        postgresql_where="deleted_at IS NULL",
    )


class FolderOrTag(Tenanted, Trashable):
    """Is the base of folders and tags, which have a name and can go to the trash."""

    __abstract__ = True

    name: Mapped[str]
    folded: Mapped[str]
    """The name without case or accents. The application sets it, as the database cannot work it out."""


class Folder(FolderOrTag):
    """Represents a folder. A trigger refuses to put one inside itself."""

    __tablename__ = "folders"
    __table_args__ = (
        tenant_unique_key(),
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        tenant_foreign_key("parent_id", "folders", "CASCADE"),
        _unique_name("one_folder_of_a_name", "workspace_id", "parent_id"),
    )

    parent_id: Mapped[uuid.UUID | None]


class Tag(FolderOrTag):
    """Represents a colored label for items in a workspace."""

    __tablename__ = "tags"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        _unique_name("one_tag_of_a_name", "workspace_id"),
    )

    color: Mapped[str]


class Filing(Tenanted, Audited):
    """Holds the folder and the tags that one workspace has given an item, which may be the head office's."""

    __tablename__ = "filings"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        tenant_foreign_key("folder_id", "folders", "CASCADE"),
        sa.UniqueConstraint("workspace_id", "item_id"),
    )

    workspace_id: Mapped[uuid.UUID]
    item_id: Mapped[uuid.UUID]
    folder_id: Mapped[uuid.UUID | None]
    tag_ids: Mapped[list[uuid.UUID]] = mapped_column(default=list)
