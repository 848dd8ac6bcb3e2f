"""Defines the table of hints: signs that a log was filled in without checking."""

import enum
import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Record
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key
from tenant_app.submissions.models import Submission


class Reason(enum.StrEnum):
    """Why a log is flagged: it was too fast, its readings never change, or the device's clock was wrong."""

    FAST = "fast"
    SAME = "same"
    CLOCK = "clock"


class Hint(Tenanted, Record):
    """One sign that one submission was filled in without checking."""

    __tablename__ = "hints"
    __table_args__ = (
        tenant_foreign_key("submission_id", "submissions", "CASCADE"),
        sa.UniqueConstraint("submission_id", "reason"),
        sa.Index(None, "tenant_id", "created_at"),
    )

    submission_id: Mapped[uuid.UUID]
    reason: Mapped[Reason]
    size: Mapped[int] = mapped_column(sa.BigInteger)
    """By reason: the seconds taken, the days unchanged, or the seconds that the clock was ahead."""
    items: Mapped[int] = mapped_column(default=0)
    """How many items were answered, for a log that was done too fast."""

    submission: Mapped[Submission] = relationship(
        primaryjoin="foreign(Hint.submission_id) == Submission.id", viewonly=True
    )
