"""Define the tables that record who did what to a submission, and who gave each answer in a checklist."""

import datetime as dt
import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Base, Record
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key, tenant_unique_key
from tenant_app.organizations.accounts.models import User
from tenant_app.submissions.answer_paths import AnswerPath


class Act(enum.StrEnum):
    """The kinds of entry in a submission's history."""

    OPENED = "opened"
    SENT = "sent"
    REFUSED = "refused"
    REVISED = "revised"
    PENDING = "pending"
    APPROVED = "approved"
    REJECTED = "rejected"
    CHANGES_REQUESTED = "changes_requested"
    HANDED_OVER = "handed_over"
    TAKEN_BACK = "taken_back"
    WITNESS_ASKED = "witness_asked"
    ARCHIVED = "archived"
    UNARCHIVED = "unarchived"
    TRASHED = "trashed"
    RESTORED = "restored"


class HistoryRecord(Tenanted, Record):
    """One thing that was done to a submission, or to one of its sections."""

    __tablename__ = "history"
    __table_args__ = (tenant_unique_key(), tenant_foreign_key("submission_id", "submissions", "CASCADE"))

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    act: Mapped[Act]
    section: Mapped[str | None]
    by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    to_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    note: Mapped[str] = mapped_column(default="")
    changes: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """For a revision: by key, the answer before and after."""
    done_at: Mapped[dt.datetime | None]
    """When it was done on a device, if a write says so. `created_at` is when it reached the server."""

    by: Mapped[User | None] = relationship(foreign_keys=[by_id], viewonly=True)
    to: Mapped[User | None] = relationship(foreign_keys=[to_id], viewonly=True)


class AnswerMark(Tenanted, Base):
    """One answer that one person gave to one item of a shared checklist. The latest to an item stands."""

    __tablename__ = "marks"
    __table_args__ = (tenant_foreign_key("submission_id", "submissions", "CASCADE"),)

    mark_id: Mapped[uuid.UUID] = mapped_column(
        primary_key=True, default=uuid.uuid4, server_default=sa.func.gen_random_uuid()
    )
    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    key: Mapped[str]
    row_id: Mapped[str] = mapped_column(server_default="", default="")
    column_key: Mapped[str] = mapped_column(server_default="", default="")
    """With `row_id`, the cell of a table. Both are empty for an answer to a whole question."""
    by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"), index=True)
    writer: Mapped[str] = mapped_column(server_default="", default="")
    """The page that it came from, since one person may use two devices."""
    answer: Mapped[Any] = mapped_column(JSONB(none_as_null=True), nullable=True)
    """None if they took an answer away."""
    at: Mapped[dt.datetime]
    device_time: Mapped[dt.datetime | None]
    """The same instant by the device's clock, which tells a second sending from a new answer."""

    by: Mapped[User | None] = relationship(viewonly=True, lazy="joined")

    @property
    def path(self) -> AnswerPath:
        return AnswerPath(self.key, self.row_id, self.column_key)
