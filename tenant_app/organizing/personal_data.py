import uuid
from collections.abc import Collection

import sqlalchemy as sa

from tenant_app.core import inventory
from tenant_app.core.database import db
from tenant_app.organizing.models import Filing, Folder, Tag
from tenant_app.trash import emptying


def _unfile(folder_ids: Collection[uuid.UUID]) -> None:
    """What was in them, or in the folders inside them, keeps its tags."""
    while folder_ids:
        db.session.execute(sa.update(Filing).where(Filing.folder_id.in_(folder_ids)).values(folder_id=None))
        folder_ids = db.session.scalars(sa.select(Folder.id).where(Folder.parent_id.in_(folder_ids))).all()


inventory.free(Filing, Folder, Tag)
emptying.DELETERS["folders"] = _unfile
