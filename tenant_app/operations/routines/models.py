"""Defines the tables for routines, the tasks that they produce, and locations' opening hours."""

import datetime as dt
import enum
import uuid
from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.authorization import Role
from tenant_app.core.db.database import Audited, Record, Trashable, now
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key, tenant_unique_key
from tenant_app.forms.models import Form
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.models import RolledOut, Workspace


class OpeningHours(Tenanted, Audited):
    """One workspace's weekly hours and closed dates."""

    __tablename__ = "opening_hours"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        sa.UniqueConstraint("workspace_id"),
    )

    workspace_id: Mapped[uuid.UUID]
    week: Mapped[Sequence[Sequence[str] | None]] = mapped_column(JSONB)
    """Each weekday's opening and closing time from Monday, or None if it is closed."""
    closed_days: Mapped[list[dt.date]] = mapped_column(sa.ARRAY(sa.Date))


class Routine(Tenanted, RolledOut, Trashable):
    """A schedule for filling in a form at one workspace: when it is due, and for whom."""

    __tablename__ = "routines"
    __table_args__ = (
        tenant_unique_key(),
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        sa.Index(None, "workspace_id"),
        sa.Index(None, "form_id"),
        tenant_foreign_key("source_id", "routines", "CASCADE"),
        sa.UniqueConstraint("source_id", "workspace_id"),
    )

    form_id: Mapped[uuid.UUID]
    rrule: Mapped[str]
    starts_on: Mapped[dt.date]
    due: Mapped[str]
    """`opening`, `closing`, or an `HH:MM` that gives the hour and minute if the rule does not."""
    shift_minutes: Mapped[int] = mapped_column(default=0)
    """How long after opening or closing it is due."""
    appear_minutes: Mapped[int]
    """How long before it is due a task is shown."""
    expire_minutes: Mapped[int]
    """How long after it is due a task counts as missed."""
    role: Mapped[Role | None]
    user_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    per_person: Mapped[bool]
    paused: Mapped[bool] = mapped_column(default=False)
    planned_until: Mapped[dt.datetime | None]
    """Tasks have been made for every occurrence up to this time. None while the routine is not running."""
    to_future: Mapped[bool] = mapped_column(server_default=sa.false())
    runs_here: Mapped[bool] = mapped_column(server_default=sa.true())
    """False for a head office routine that makes tasks only at the locations."""
    may_adjust: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether the locations that it is rolled out to may change its schedule."""
    source_id: Mapped[uuid.UUID | None]
    """The head office's routine that this one follows: see `routine_rollout.py`."""
    adjusted: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether the location has changed the schedule, so that it no longer copies its source's."""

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
        """Whether it or its source is paused.

        The head office's pause applies even to an adjusted schedule.
        """
        return self.paused or bool(self.source and self.source.paused)

    @property
    def is_on(self) -> bool:
        return self.runs_here and not self.is_paused and not self.deleted_at

    @property
    def is_rolled_out(self) -> bool:
        return self.to_future or bool(self.exceptions)

    @property
    def is_locked(self) -> bool:
        """Whether it follows a head office routine whose schedule locations may not change."""
        return self.source is not None and not self.source.may_adjust


class State(enum.StrEnum):
    """Where a task stands, by its times and by when it was done."""

    UPCOMING = "upcoming"
    DUE = "due"
    OVERDUE = "overdue"
    ON_TIME = "on_time"
    LATE = "late"
    MISSED = "missed"


class Task(Tenanted, Record):
    """One occurrence of a routine, for one person or for anyone with a role.

    Its id is derived from its routine, day, time and person, so planning it twice cannot make a duplicate.
    """

    __tablename__ = "tasks"
    __table_args__ = (
        tenant_foreign_key("routine_id", "routines", "CASCADE"),
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        tenant_foreign_key("form_id", "forms", "CASCADE"),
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
    """The submission that completed it. It is no foreign key, so the task stays done if that is deleted."""
    done_at: Mapped[dt.datetime | None]
    done_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    sent_later: Mapped[bool] = mapped_column(default=False)
    """Whether it reached the server well after it was done, as from a device that was offline."""
    told: Mapped[State | None]
    """The state that the managers were last notified of."""

    form: Mapped[Form] = relationship(primaryjoin="foreign(Task.form_id) == Form.id", viewonly=True)
    workspace: Mapped[Workspace] = relationship(
        primaryjoin="foreign(Task.workspace_id) == Workspace.id", viewonly=True
    )
    user: Mapped[User | None] = relationship(foreign_keys=[user_id], viewonly=True)
    done_by: Mapped[User | None] = relationship(foreign_keys=[done_by_id], viewonly=True)

    @property
    def state(self) -> State:
        """The state now.

        It is read from the clock and never stored, so it is right even if no scheduler runs.
        """
        at = self.done_at or now()
        if at > self.expires_at:
            return State.MISSED
        if self.done_at:
            return State.LATE if at > self.due_at else State.ON_TIME
        if at > self.due_at:
            return State.OVERDUE
        return State.DUE if at >= self.appears_at else State.UPCOMING


def state_in_sql() -> sa.ColumnElement[str]:
    """Return `Task.state` as a SQL expression. The two must be kept alike."""
    at, is_done = sa.func.coalesce(Task.done_at, now()), Task.done_at.is_not(None)
    return sa.case(
        (at > Task.expires_at, State.MISSED.value),
        (is_done, sa.case((at > Task.due_at, State.LATE.value), else_=State.ON_TIME.value)),
        (at > Task.due_at, State.OVERDUE.value),
        (at >= Task.appears_at, State.DUE.value),
        else_=State.UPCOMING.value,
    )
