"""Create, rename, move and restore folders and tags, and file items under them."""

import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from tenant_app.core.authorization import MANAGERS, Permission, Realm
from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry
from tenant_app.definition.text import Text, folded
from tenant_app.organizations.tenants import capabilities, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.folders.filing_cabinet import FilingCabinet
from tenant_app.recordkeeping.folders.models import Filing, Folder, FolderOrTag, Tag
from tenant_app.recordkeeping.trash import trash

ORGANIZE = Permission("organizing.change", MANAGERS, realm=Realm.BOTH)
MAX_FOLDERS_OR_TAGS = 500
MAX_DEPTH = 8
COLORS = {
    "gray": Message("Gray"),
    "red": Message("Red"),
    "amber": Message("Amber"),
    "green": Message("Green"),
    "blue": Message("Blue"),
    "purple": Message("Purple"),
}


@dataclass(frozen=True)
class FileableKind:
    """Describes a kind of item that can be filed, such as forms.

    All kinds share the same folders and tags.
    """

    name: str
    label: Message
    endpoint: str
    """The endpoint of the page that lists these items."""
    load: Callable[[Access, uuid.UUID], Any]
    """Returns an item by its id, or raises `NotFound` if the user may not see it."""
    title: Callable[[Any], Text]


FILEABLE_KINDS: Registry[str, FileableKind] = Registry("fileable kinds")


def register(kind: FileableKind) -> None:
    FILEABLE_KINDS.add(kind.name, kind)


def lock_cabinet(access: Access) -> FilingCabinet:
    """Lock the tenant and load the workspace's folders and tags, so that checks on them stay true."""
    tenancy.lock_tenant()
    return FilingCabinet(access.workspace.id)


def _check_name(row: FolderOrTag | None, name: str, rivals: Collection[FolderOrTag], count: int) -> None:
    """Raise `Invalid` if one of the `rivals` has the name, or a new row would be one too many."""
    if any(other is not row and other.folded == folded(name) for other in rivals):
        raise Invalid.at("name", Message("The name “%(name)s” is already in use.", name=name))
    if not row and count >= MAX_FOLDERS_OR_TAGS:
        raise Invalid.at(
            "name", Message("You cannot add more here. The limit is %(limit)s.", limit=MAX_FOLDERS_OR_TAGS)
        )


def save_folder(cabinet: FilingCabinet, folder: Folder | None, name: str, parent: Folder | None) -> Folder:
    """Rename or move a folder, or with None add one.

    Raise `Invalid` for a loop, a clash or too much depth.
    """
    above = cabinet.path(parent)
    if folder in above:
        raise Invalid.at("parent", Message("A folder cannot go inside itself."))
    if len(above) + (cabinet.height(folder) if folder else 1) > MAX_DEPTH:
        raise Invalid.at("parent", Message("Folders can be up to %(limit)s levels deep.", limit=MAX_DEPTH))
    _check_name(folder, name, cabinet.children(parent), len(cabinet.folders))
    folder = folder or Folder(workspace_id=cabinet.workspace_id)
    folder.name, folder.folded, folder.parent_id = name, folded(name), parent.id if parent else None
    store(folder)
    return folder


def save_tag(cabinet: FilingCabinet, tag: Tag | None, name: str, color: str) -> Tag:
    """Change a tag, or with None add one."""
    _check_name(tag, name, cabinet.tags.values(), len(cabinet.tags))
    tag = tag or Tag(workspace_id=cabinet.workspace_id)
    tag.name, tag.folded, tag.color = name, folded(name), color
    store(tag)
    return tag


def file_item(
    cabinet: FilingCabinet, item_id: uuid.UUID, folder: Folder | None, tags: Collection[Tag] | None = None
) -> None:
    """Put an item in a folder, and replace its tags unless `tags` is None.

    Its tags that are in the trash stay on it, for when they are restored.
    """
    filing = cabinet.filings.get(item_id) or Filing(
        workspace_id=cabinet.workspace_id, item_id=item_id, tag_ids=[]
    )
    # An item whose folder is in the trash appears higher up. Unless it is moved, it keeps that folder.
    if folder is not cabinet.folder_of(item_id):
        filing.folder_id = folder.id if folder else None
    if tags is not None:
        filing.tag_ids = sorted({*filing.tag_ids} - cabinet.tags.keys() | {tag.id for tag in tags})
    store(filing)


def _restore_folder(access: Access, folder_id: uuid.UUID) -> None:
    """Restore a folder, at the top level if its parent is in the trash."""
    cabinet, folder = lock_cabinet(access), db.session.get_one(Folder, folder_id)
    parent = cabinet.folders.get(folder.parent_id) if folder.parent_id else None
    save_folder(cabinet, folder, folder.name, parent).deleted_at = None


def _restore_tag(access: Access, tag_id: uuid.UUID) -> None:
    tag = db.session.get_one(Tag, tag_id)
    save_tag(lock_cabinet(access), tag, tag.name, tag.color).deleted_at = None


RECORD_KIND = capabilities.RecordKind("folders", Message("Folders and tags"), None, None, ORGANIZE, None)
"""What a custom role can be allowed to do with folders and tags."""
FOLDER_TRASH_KIND = trash.TrashKind(
    Folder, Message("Folder"), "folder", ORGANIZE, lambda folder: folder.name, None, _restore_folder
)
"""How the trash lists and restores a folder."""
TAG_TRASH_KIND = trash.TrashKind(
    Tag, Message("Tag"), "tag", ORGANIZE, lambda tag: tag.name, None, _restore_tag
)
"""How the trash lists and restores a tag."""
