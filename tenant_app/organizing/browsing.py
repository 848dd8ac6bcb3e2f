"""What a list shows of one folder, one tag or one search."""

import uuid
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from werkzeug.datastructures import MultiDict

from tenant_app.core import searching
from tenant_app.definition.text import variants
from tenant_app.organizing import filing
from tenant_app.organizing.cabinet import Cabinet
from tenant_app.organizing.models import Folder, Named, Tag
from tenant_app.tenants.access import Access


@dataclass(frozen=True)
class View:
    kind: filing.Kind
    cabinet: Cabinet
    folder: Folder | None
    tag: Tag | None
    typed: str
    items: list[Any]
    counts: Counter[Named]
    """Of the things in each folder at any depth, and of those with each tag among what is searched."""

    @property
    def is_narrowed(self) -> bool:
        return bool(self.tag or self.typed)

    @property
    def folders(self) -> list[Folder]:
        return [] if self.is_narrowed else self.cabinet.children(self.folder)


def view(access: Access, kind_name: str, items: Sequence[Any], asked: MultiDict[str, str]) -> View:
    """A tag or a search, which looks at the title in every language, reaches into the folders below."""
    kind, cabinet, typed = filing.KINDS[kind_name], Cabinet(access.workspace.id), asked.get("q", "").strip()
    nothing = uuid.UUID(int=0)
    folder = cabinet.folders.get(asked.get("folder", nothing, uuid.UUID))
    tag = cabinet.tags.get(asked.get("tag", nothing, uuid.UUID))
    paths = {item.id: cabinet.path(cabinet.folder_of(item.id)) for item in items}
    within = (item for item in items if folder is None or folder in paths[item.id])
    matches = searching.closest(typed, within, lambda item: " ".join(variants(kind.title(item)).values()))
    counts = Counter[Named](one for item in matches for one in (*paths[item.id], *cabinet.tags_of(item.id)))
    if tag:
        matches = [item for item in matches if tag in cabinet.tags_of(item.id)]
    elif not typed:
        matches = [item for item in matches if cabinet.folder_of(item.id) is folder]
    return View(kind, cabinet, folder, tag, typed, matches, counts)
