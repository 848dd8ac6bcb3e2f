"""Load all of a workspace's folders and tags at once, and say where each item is filed.

There are few enough of them to hold in memory.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterator

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.recordkeeping.folders.models import Filing, Folder, Tag


class FilingCabinet:
    """Holds one workspace's tree of folders, its tags, and which items are under them.

    A folder in the trash hides its subfolders too. Their items appear in the nearest folder above that is
    left.
    """

    def __init__(self, workspace_id: uuid.UUID) -> None:
        self.workspace_id = workspace_id
        folders = db.session.scalars(
            sa.select(Folder).filter_by(workspace_id=workspace_id).order_by(Folder.folded)
        )
        self._with_trashed = {folder.id: folder for folder in folders}
        self._children: dict[uuid.UUID | None, list[Folder]] = defaultdict(list)
        for folder in self._with_trashed.values():
            if not folder.deleted_at:
                self._children[folder.parent_id].append(folder)
        self.folders = {folder.id: folder for folder in self._descendants(None)}
        """The visible folders by id, each after its parent."""
        tags = sa.select(Tag).filter_by(workspace_id=workspace_id, deleted_at=None).order_by(Tag.folded)
        self.tags = {tag.id: tag for tag in db.session.scalars(tags)}
        filings = db.session.scalars(sa.select(Filing).filter_by(workspace_id=workspace_id))
        self.filings = {filing.item_id: filing for filing in filings}

    def children(self, folder: Folder | None) -> list[Folder]:
        """Return the folder's direct subfolders, or with None the top-level folders."""
        return self._children[folder.id if folder else None]

    def _descendants(self, folder: Folder | None) -> Iterator[Folder]:
        for child in self.children(folder):
            yield child
            yield from self._descendants(child)

    def height(self, folder: Folder) -> int:
        """Return how many levels the folder spans, counting itself."""
        return 1 + max(map(self.height, self.children(folder)), default=0)

    def path(self, folder: Folder | None) -> list[Folder]:
        """Return the folders from the top level down to this one."""
        if folder is None:
            return []
        return [*self.path(self._with_trashed[folder.parent_id] if folder.parent_id else None), folder]

    def address(self, folder: Folder | None) -> str:
        """Return the folder's path as text, such as "Kitchen / Logs"."""
        return " / ".join(level.name for level in self.path(folder))

    def folder_of(self, item_id: uuid.UUID) -> Folder | None:
        """Return the folder in which an item appears, or None for the top level."""
        filing = self.filings.get(item_id)
        path = self.path(self._with_trashed[filing.folder_id]) if filing and filing.folder_id else []
        return next((folder for folder in reversed(path) if folder.id in self.folders), None)

    def tags_of(self, item_id: uuid.UUID) -> list[Tag]:
        filing = self.filings.get(item_id)
        return [tag for tag in self.tags.values() if tag.id in filing.tag_ids] if filing else []
