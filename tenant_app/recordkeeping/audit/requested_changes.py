"""Tell the change log who asked for the changes that someone else is approving."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.recordkeeping.audit.models import GUEST


@contextmanager
def asked_for_by(user_id: uuid.UUID | None) -> Iterator[None]:
    """Log every change in the block as one that this user asked for, or with None a guest.

    If the block raises, the rollback that follows also takes the setting back.
    """
    _set_asker(str(user_id or GUEST))
    yield
    _set_asker("")


def _set_asker(value: str) -> None:
    # Pending writes go first, so that each is logged under the setting that it was made under.
    db.session.flush()
    db.session.execute(sa.select(sa.func.set_config("sidework.asked_by", value, True)))
