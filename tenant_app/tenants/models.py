import datetime as dt
import enum
import uuid
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.accounts.models import User
from tenant_app.core.access import Role
from tenant_app.core.database import Record
from tenant_app.core.scope import Tenanted, referable, refers

DEFAULT_COLOR = "#11635f"
DEFAULT_CUTOFF = dt.time(4)


class Tenant(Record):
    """A restaurant group. Pages call it an organization."""

    __tablename__ = "tenants"

    name: Mapped[str]
    color: Mapped[str] = mapped_column(default=DEFAULT_COLOR)
    language: Mapped[str] = mapped_column(default="en")
    logo_digest: Mapped[str | None]


class Sender(Tenanted, Record):
    """How a tenant's mail presents itself, if not just by the tenant's name."""

    __tablename__ = "senders"
    __table_args__ = (sa.UniqueConstraint("tenant_id"),)

    name: Mapped[str] = mapped_column(default="")
    reply_to: Mapped[str] = mapped_column(default="")


class WorkspaceKind(enum.StrEnum):
    HEAD_OFFICE = "head_office"
    LOCATION = "location"


class Workspace(Tenanted, Record):
    __tablename__ = "workspaces"
    __table_args__ = (
        referable(),
        sa.UniqueConstraint("tenant_id", "slug"),
        sa.Index("one_head_office", "tenant_id", unique=True, postgresql_where="kind = 'head_office'"),
    )

    kind: Mapped[WorkspaceKind] = mapped_column(default=WorkspaceKind.LOCATION)
    slug: Mapped[str]
    name: Mapped[str]
    address: Mapped[str] = mapped_column(default="")
    time_zone: Mapped[str]
    day_cutoff: Mapped[dt.time] = mapped_column(default=DEFAULT_CUTOFF)

    @property
    def is_head_office(self) -> bool:
        return self.kind is WorkspaceKind.HEAD_OFFICE

    def local(self, instant: dt.datetime) -> dt.datetime:
        return instant.astimezone(ZoneInfo(self.time_zone))

    def business_day(self, instant: dt.datetime) -> dt.date:
        """Before the cutoff it is still the day before: a 01:00 closing list belongs to the evening."""
        local = self.local(instant)
        return local.date() - dt.timedelta(days=local.time() < self.day_cutoff)

    def start_of(self, day: dt.date) -> dt.datetime:
        """When a business day begins."""
        return dt.datetime.combine(day, self.day_cutoff, ZoneInfo(self.time_zone))


class Membership(Tenanted, Record):
    __tablename__ = "memberships"
    __table_args__ = (
        refers("workspace_id", "workspaces", "CASCADE"),
        sa.UniqueConstraint("workspace_id", "user_id"),
    )

    workspace_id: Mapped[uuid.UUID]
    user_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"), index=True)
    role: Mapped[Role]
    suspended: Mapped[bool] = mapped_column(default=False)

    user: Mapped[User] = relationship()
    workspace: Mapped[Workspace] = relationship(viewonly=True)
