import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Record
from tenant_app.core.scope import Tenanted, refers


class Starter(Tenanted, Record):
    """What the gallery says about one of the system tenant's forms. Every tenant may read those."""

    __tablename__ = "starters"
    __table_args__ = (refers("form_id", "forms", "CASCADE"), sa.UniqueConstraint("tenant_id", "slug"))

    form_id: Mapped[uuid.UUID]
    slug: Mapped[str]
    category: Mapped[str]
    position: Mapped[int]
    routine: Mapped[dict[str, Any] | None] = mapped_column(JSONB(none_as_null=True))
    when: Mapped[dict[str, Any] | None] = mapped_column("occasion", JSONB(none_as_null=True))
    """In words, for one that has no routine."""
    shipped: Mapped[str]
    """A digest of the file that it came from, so that only a new file makes a new version."""
