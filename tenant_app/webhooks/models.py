import datetime as dt
import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Record
from tenant_app.core.scope import Tenanted, referable, refers
from tenant_app.submissions.stand_ins import StandIn


class Webhook(StandIn):
    __tablename__ = "webhooks"
    __table_args__ = (referable(), refers("form_id", "forms", "CASCADE"), sa.Index(None, "form_id"))

    sealed_url: Mapped[str]
    sealed_secret: Mapped[str]
    events: Mapped[list[str]]
    personal: Mapped[bool]
    active: Mapped[bool]


class CallStatus(enum.StrEnum):
    WAITING = "waiting"
    DELIVERED = "delivered"
    FAILED = "failed"
    """Refused in a way that trying again would not mend."""
    DEAD = "dead"
    """Every retry failed."""


class Call(Tenanted, Record):
    """One event for one webhook. It holds no answers: they are read as it is sent."""

    __tablename__ = "webhook_calls"
    __table_args__ = (
        refers("webhook_id", "webhooks", "CASCADE"),
        refers("submission_id", "submissions", "CASCADE"),
        sa.Index(None, "webhook_id", "created_at"),
    )

    webhook_id: Mapped[uuid.UUID]
    submission_id: Mapped[uuid.UUID | None] = mapped_column(index=True)
    event: Mapped[str]
    happened_at: Mapped[dt.datetime]
    facts: Mapped[dict[str, Any]]
    """What was so when it happened."""
    status: Mapped[CallStatus] = mapped_column(default=CallStatus.WAITING)
    failures: Mapped[int] = mapped_column(default=0)
    next_at: Mapped[dt.datetime | None]
    ticket: Mapped[uuid.UUID]
    """Names the one job that may try next, so that a replay calls off a retry."""
    attempts: Mapped[list[dict[str, Any]]] = mapped_column(JSONB, default=list)
