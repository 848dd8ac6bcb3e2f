"""Define the tables for the change log's entries, their values, gaps in the log, and erased people."""

import datetime as dt
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, column_property, mapped_column

from tenant_app.core.db.database import Audited, Base
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key, tenant_unique_key

GUEST = uuid.UUID(int=0)
"""Stands in `asked_by_id` for someone who has no account."""


class HiddenActor(Tenanted, Base):
    """Marks an entry whose actor is never named, because that would say whom a submission was about."""

    __tablename__ = "hidden_actors"
    __table_args__ = (tenant_foreign_key("change_id", "change_log", "CASCADE"),)

    change_id: Mapped[int] = mapped_column(sa.BigInteger, primary_key=True, autoincrement=False)


class ChangeLogEntry(Tenanted, Base):
    """Records who changed which fields of a row, when and how. It holds no values, and never changes."""

    __tablename__ = "change_log"
    __table_args__ = (
        tenant_unique_key(),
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
    """The changed columns. For a column that holds a JSON object, its members, such as `answers.temp`."""
    row_version: Mapped[int | None]
    """The version that the change made. The oldest entries lack this and the next two columns."""
    workspace_id: Mapped[uuid.UUID | None]
    part_of_id: Mapped[uuid.UUID | None]
    """The form, document or submission in whose history the entry also appears."""
    reason: Mapped[str | None]
    """For an erasure, its `ErasureReason`."""
    asked_by_id: Mapped[uuid.UUID | None] = mapped_column(
        # Written as PostgreSQL gives it back, since the check of migrations compares the two as text.
        server_default=sa.text("(NULLIF(current_setting('sidework.asked_by'::text, true), ''::text))::uuid")
    )
    """For a change that the actor approved, who asked for it: see `requested_changes.py`."""
    is_actor_hidden: Mapped[bool] = column_property(
        sa.exists().where(HiddenActor.change_id == id).correlate_except(HiddenActor)
    )


KNOWN_ACTOR = sa.case((~ChangeLogEntry.is_actor_hidden, ChangeLogEntry.actor_id))
"""An entry's actor, or NULL if they are hidden. Use it wherever an entry could lead to a person."""


class ChangedValue(Tenanted, Base):
    """Holds one field's value before and after a change, apart from the log so that it can be erased."""

    __tablename__ = "change_values"
    __table_args__ = (tenant_foreign_key("change_id", "change_log", "CASCADE"),)

    change_id: Mapped[int] = mapped_column(sa.BigInteger, primary_key=True)
    field: Mapped[str] = mapped_column(primary_key=True)
    old: Mapped[Any] = mapped_column(JSONB, nullable=True)
    new: Mapped[Any] = mapped_column(JSONB, nullable=True)


class LogGap(Tenanted, Base):
    """Records a row that has had more versions than the log has entries for."""

    __tablename__ = "log_gaps"

    table_name: Mapped[str] = mapped_column(primary_key=True)
    row_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    missing: Mapped[int] = mapped_column(primary_key=True)
    found_at: Mapped[dt.datetime]


class ErasedPerson(Tenanted, Audited):
    """Records that a person was erased. The log cannot be rewritten, so this tells it not to name them."""

    __tablename__ = "erasures"

    user_id: Mapped[uuid.UUID | None]
    """The id that they had, if they were a member. Signature seals and log entries still hold it."""
    stand_in_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
