import datetime as dt
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Audited, Base
from tenant_app.core.scope import Tenanted, referable, refers


class Change(Tenanted, Base):
    """Who changed which fields of a row, when and from where. It holds no values, and is never rewritten."""

    __tablename__ = "change_log"
    __table_args__ = (
        referable(),
        sa.Index(None, "row_id"),
        sa.Index(None, "part_of_id", postgresql_where="part_of_id IS NOT NULL"),
        sa.Index(None, "workspace_id", "id"),
    )

    id: Mapped[int] = mapped_column(sa.BigInteger, sa.Identity(), primary_key=True, sort_order=-3)
    at: Mapped[dt.datetime]
    actor_id: Mapped[uuid.UUID | None]
    source: Mapped[str]
    """`page`, `api` or `system`."""
    action: Mapped[str]
    """`insert`, `update`, `delete`, or `erase` for one erased answer."""
    table_name: Mapped[str]
    row_id: Mapped[uuid.UUID]
    fields: Mapped[list[str]]
    """Columns; for one that holds a JSON object, its members, such as `answers.temp`."""
    row_version: Mapped[int | None]
    """Entries from before rows had versions lack this and the next two."""
    workspace_id: Mapped[uuid.UUID | None]
    part_of_id: Mapped[uuid.UUID | None]
    """The form or the submission in whose history it also belongs."""
    reason: Mapped[str | None]
    """Of an erasure."""


class ChangedValue(Tenanted, Base):
    """What one field held before and after a change. Kept apart from the log, so that it can be erased."""

    __tablename__ = "change_values"
    __table_args__ = (refers("change_id", "change_log", "CASCADE"),)

    change_id: Mapped[int] = mapped_column(sa.BigInteger, primary_key=True)
    field: Mapped[str] = mapped_column(primary_key=True)
    old: Mapped[Any] = mapped_column(JSONB, nullable=True)
    new: Mapped[Any] = mapped_column(JSONB, nullable=True)


class Gap(Tenanted, Base):
    """A row that has had more versions than the log has entries for."""

    __tablename__ = "log_gaps"

    table_name: Mapped[str] = mapped_column(primary_key=True)
    row_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    missing: Mapped[int] = mapped_column(primary_key=True)
    found_at: Mapped[dt.datetime]


class Erased(Tenanted, Audited):
    """That someone was erased. The log cannot be rewritten, so this is how it knows not to name them."""

    __tablename__ = "erasures"

    user_id: Mapped[uuid.UUID | None]
    """The id that they had, if they were a member. Seals and the log's entries still have it."""
    stand_in_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
