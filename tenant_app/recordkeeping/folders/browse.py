"""Narrow a list page's items to one folder, one tag or a search."""

import uuid
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from werkzeug.datastructures import MultiDict

from tenant_app.core import fuzzy_search
from tenant_app.definition.text import texts_by_language
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.folders import organize
from tenant_app.recordkeeping.folders.filing_cabinet import FilingCabinet
from tenant_app.recordkeeping.folders.models import Folder, FolderOrTag, Tag


@dataclass(frozen=True)
class FolderView:
    """Holds what a list page shows: the chosen folder, tag and search, and the items that match."""

    kind: organize.FileableKind
    cabinet: FilingCabinet
    folder: Folder | None
    tag: Tag | None
    typed: str
    items: list[Any]
    counts: Counter[FolderOrTag]
    """How many items each tag, and each folder at any depth, has within the chosen folder and search."""

    @property
    def is_narrowed(self) -> bool:
        return bool(self.tag or self.typed)

    @property
    def folders(self) -> list[Folder]:
        """Return the subfolders to list. There are none while a tag or a search is chosen."""
        return [] if self.is_narrowed else self.cabinet.children(self.folder)


def view(access: Access, kind_name: str, items: Sequence[Any], asked: MultiDict[str, str]) -> FolderView:
    """Filter the items by the query string's `folder`, `tag` and `q`.

    A tag or a search also finds items in subfolders. A search looks at the title in every language.
    """
    kind, cabinet, typed = (
        organize.FILEABLE_KINDS[kind_name],
        FilingCabinet(access.workspace.id),
        asked.get("q", "").strip(),
    )
    no_id = uuid.UUID(int=0)
    folder = cabinet.folders.get(asked.get("folder", no_id, uuid.UUID))
    tag = cabinet.tags.get(asked.get("tag", no_id, uuid.UUID))
    paths = {item.id: cabinet.path(cabinet.folder_of(item.id)) for item in items}
    within = (item for item in items if folder is None or folder in paths[item.id])
    matches = fuzzy_search.closest(
        typed, within, lambda item: " ".join(texts_by_language(kind.title(item)).values())
    )
    counts = Counter[FolderOrTag](
        folder_or_tag for item in matches for folder_or_tag in (*paths[item.id], *cabinet.tags_of(item.id))
    )
    if tag:
        matches = [item for item in matches if tag in cabinet.tags_of(item.id)]
    elif not typed:
        matches = [item for item in matches if cabinet.folder_of(item.id) is folder]
    return FolderView(kind, cabinet, folder, tag, typed, matches, counts)
