"""A workspace's folders and tags, read at once: there are few."""

import uuid
from collections import defaultdict
from collections.abc import Iterator

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.organizing.models import Filing, Folder, Tag


class Cabinet:
    """A folder in the trash takes those inside it along. What was filed in them shows in the one above."""

    def __init__(self, workspace_id: uuid.UUID) -> None:
        self.workspace_id = workspace_id
        folders = db.session.scalars(
            sa.select(Folder).filter_by(workspace_id=workspace_id).order_by(Folder.folded)
        )
        self._ever = {folder.id: folder for folder in folders}
        self._inside: dict[uuid.UUID | None, list[Folder]] = defaultdict(list)
        for folder in self._ever.values():
            if not folder.deleted_at:
                self._inside[folder.parent_id].append(folder)
        self.folders = {folder.id: folder for folder in self._below(None)}
        """Each after the one that it is in."""
        tags = sa.select(Tag).filter_by(workspace_id=workspace_id, deleted_at=None).order_by(Tag.folded)
        self.tags = {tag.id: tag for tag in db.session.scalars(tags)}
        filings = db.session.scalars(sa.select(Filing).filter_by(workspace_id=workspace_id))
        self.filings = {filing.item_id: filing for filing in filings}

    def children(self, folder: Folder | None) -> list[Folder]:
        return self._inside[folder.id if folder else None]

    def _below(self, folder: Folder | None) -> Iterator[Folder]:
        for child in self.children(folder):
            yield child
            yield from self._below(child)

    def height(self, folder: Folder) -> int:
        return 1 + max(map(self.height, self.children(folder)), default=0)

    def path(self, folder: Folder | None) -> list[Folder]:
        """From the top down to the folder itself."""
        if folder is None:
            return []
        return [*self.path(self._ever[folder.parent_id] if folder.parent_id else None), folder]

    def address(self, folder: Folder | None) -> str:
        return " / ".join(one.name for one in self.path(folder))

    def folder_of(self, item_id: uuid.UUID) -> Folder | None:
        filing = self.filings.get(item_id)
        path = self.path(self._ever[filing.folder_id]) if filing and filing.folder_id else []
        return next((folder for folder in reversed(path) if folder.id in self.folders), None)

    def tags_of(self, item_id: uuid.UUID) -> list[Tag]:
        filing = self.filings.get(item_id)
        return [tag for tag in self.tags.values() if tag.id in filing.tag_ids] if filing else []
