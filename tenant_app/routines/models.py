import datetime as dt
import enum
import uuid
from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.accounts.models import User
from tenant_app.core.access import Role
from tenant_app.core.database import Audited, Record, Trashable, now
from tenant_app.core.scope import Tenanted, referable, refers
from tenant_app.forms.models import Form
from tenant_app.tenants.models import RolledOut, Workspace


class OpeningHours(Tenanted, Audited):
    __tablename__ = "opening_hours"
    __table_args__ = (refers("workspace_id", "workspaces", "CASCADE"), sa.UniqueConstraint("workspace_id"))

    workspace_id: Mapped[uuid.UUID]
    week: Mapped[Sequence[Sequence[str] | None]] = mapped_column(JSONB)
    """From Monday: when it opens and closes, or None."""
    closed_days: Mapped[list[dt.date]] = mapped_column(sa.ARRAY(sa.Date))


class Routine(Tenanted, RolledOut, Trashable):
    __tablename__ = "routines"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces", "CASCADE"),
        refers("form_id", "forms", "CASCADE"),
        sa.Index(None, "workspace_id"),
        sa.Index(None, "form_id"),
        refers("source_id", "routines", "CASCADE"),
        sa.UniqueConstraint("source_id", "workspace_id"),
    )

    form_id: Mapped[uuid.UUID]
    rrule: Mapped[str]
    starts_on: Mapped[dt.date]
    due: Mapped[str]
    """`opening`, `closing`, or `HH:MM` for whatever the rule does not say."""
    shift_minutes: Mapped[int] = mapped_column(default=0)
    """How long after opening or closing it is due."""
    appear_minutes: Mapped[int]
    expire_minutes: Mapped[int]
    role: Mapped[Role | None]
    user_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    per_person: Mapped[bool]
    paused: Mapped[bool] = mapped_column(default=False)
    planned_until: Mapped[dt.datetime | None]
    """Every task that is due up to then has been made. None while it makes none."""
    to_future: Mapped[bool] = mapped_column(server_default=sa.false())
    runs_here: Mapped[bool] = mapped_column(server_default=sa.true())
    """False for one of the head office's that is only for locations."""
    may_adjust: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether the locations that it is rolled out to may change its schedule."""
    source_id: Mapped[uuid.UUID | None]
    """The head office's routine that this one follows: see `rollout.py`."""
    adjusted: Mapped[bool] = mapped_column(server_default=sa.false())

    form: Mapped[Form] = relationship(primaryjoin="foreign(Routine.form_id) == Form.id", viewonly=True)
    workspace: Mapped[Workspace] = relationship(
        primaryjoin="foreign(Routine.workspace_id) == Workspace.id", viewonly=True
    )
    user: Mapped[User | None] = relationship(viewonly=True)
    source: Mapped["Routine | None"] = relationship(
        primaryjoin="foreign(Routine.source_id) == remote(Routine.id)", viewonly=True
    )

    @property
    def is_paused(self) -> bool:
        """The head office pauses it even where a location has a schedule of its own."""
        return self.paused or bool(self.source and self.source.paused)

    @property
    def is_on(self) -> bool:
        return self.runs_here and not self.is_paused and not self.deleted_at

    @property
    def is_rolled_out(self) -> bool:
        return self.to_future or bool(self.exceptions)

    @property
    def is_locked(self) -> bool:
        return self.source is not None and not self.source.may_adjust


class State(enum.StrEnum):
    UPCOMING = "upcoming"
    DUE = "due"
    OVERDUE = "overdue"
    ON_TIME = "on_time"
    LATE = "late"
    MISSED = "missed"


class Task(Tenanted, Record):
    """Its id is made from its routine, day, time and person, so that making it twice makes it once."""

    __tablename__ = "tasks"
    __table_args__ = (
        refers("routine_id", "routines", "CASCADE"),
        refers("workspace_id", "workspaces", "CASCADE"),
        refers("form_id", "forms", "CASCADE"),
        sa.Index(None, "workspace_id", "business_day"),
        sa.Index(None, "tenant_id", "business_day"),
        sa.Index(None, "tenant_id", "due_at", "id"),
        sa.Index(None, "workspace_id", "expires_at"),
        sa.Index(None, "routine_id", "expires_at"),
    )

    routine_id: Mapped[uuid.UUID]
    workspace_id: Mapped[uuid.UUID]
    form_id: Mapped[uuid.UUID]
    business_day: Mapped[dt.date]
    appears_at: Mapped[dt.datetime]
    due_at: Mapped[dt.datetime]
    expires_at: Mapped[dt.datetime]
    role: Mapped[Role | None]
    user_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    submission_id: Mapped[uuid.UUID | None] = mapped_column(index=True)
    """No foreign key: that it was done stays on record when the answers are deleted for good."""
    done_at: Mapped[dt.datetime | None]
    done_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    sent_later: Mapped[bool] = mapped_column(default=False)
    told: Mapped[State | None]
    """What the managers last heard of it."""

    form: Mapped[Form] = relationship(primaryjoin="foreign(Task.form_id) == Form.id", viewonly=True)
    workspace: Mapped[Workspace] = relationship(
        primaryjoin="foreign(Task.workspace_id) == Workspace.id", viewonly=True
    )
    user: Mapped[User | None] = relationship(foreign_keys=[user_id], viewonly=True)
    done_by: Mapped[User | None] = relationship(foreign_keys=[done_by_id], viewonly=True)

    @property
    def state(self) -> State:
        """Read from the clock and never stored, so that it is right while no scheduler runs."""
        at = self.done_at or now()
        if at > self.expires_at:
            return State.MISSED
        if self.done_at:
            return State.LATE if at > self.due_at else State.ON_TIME
        return State.OVERDUE if at > self.due_at else State.DUE if at >= self.appears_at else State.UPCOMING


def state_in_sql() -> sa.ColumnElement[str]:
    """The same as `Task.state`."""
    at, is_done = sa.func.coalesce(Task.done_at, now()), Task.done_at.is_not(None)
    return sa.case(
        (at > Task.expires_at, State.MISSED.value),
        (is_done, sa.case((at > Task.due_at, State.LATE.value), else_=State.ON_TIME.value)),
        (at > Task.due_at, State.OVERDUE.value),
        (at >= Task.appears_at, State.DUE.value),
        else_=State.UPCOMING.value,
    )
