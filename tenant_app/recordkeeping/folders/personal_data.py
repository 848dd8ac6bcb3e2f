"""Declare that folders and tags hold no personal data, and move items out of purged folders."""

import uuid
from collections.abc import Collection

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.db.database import db
from tenant_app.recordkeeping.folders.models import Filing, Folder, Tag
from tenant_app.recordkeeping.trash import purge


def _unfile(folder_ids: Collection[uuid.UUID]) -> None:
    """Move the items in these folders and their subfolders to the nearest folder that remains.

    Otherwise the cascade would delete their filings, and so their tags.
    """
    parents: dict[uuid.UUID, uuid.UUID | None] = {}
    folders = sa.select(Folder.id, Folder.parent_id)
    level = dict(db.session.execute(folders.where(Folder.id.in_(folder_ids))).all())
    while level:
        parents |= level
        level = dict(db.session.execute(folders.where(Folder.parent_id.in_(level))).all())
    for folder_id, above in parents.items():
        while above in parents:
            above = parents[above]
        db.session.execute(sa.update(Filing).filter_by(folder_id=folder_id).values(folder_id=above))


DECLARATIONS = (*data_inventory.without_personal_data(Filing, Folder, Tag),)

BEFORE_PURGE: dict[str, purge.DeletionStep] = {"folders": _unfile}
"""By table, what to do first when rows in the trash are deleted for good."""
