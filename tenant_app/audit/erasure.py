import uuid
from collections.abc import Collection

import sqlalchemy as sa

from tenant_app.audit.models import Change, ChangedValue
from tenant_app.core.database import db


def forget_values(row_ids: Collection[uuid.UUID], fields: Collection[str]) -> None:
    """Erase what these fields of these rows ever held. The log still says that they changed."""
    db.session.flush()  # The change that erases them in the rows themselves records them one last time.
    changes = sa.select(Change.id).where(Change.row_id.in_(row_ids))
    db.session.execute(
        sa.delete(ChangedValue).where(ChangedValue.change_id.in_(changes), ChangedValue.field.in_(fields))
    )
