import datetime as dt
import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.accounts.models import User
from tenant_app.core.database import Audited, Record, Trashable, now
from tenant_app.core.scope import Tenanted, referable, refers
from tenant_app.tenants.models import RolledOut


class VersionStatus(enum.StrEnum):
    DRAFT = "draft"
    SCHEDULED = "scheduled"
    PUBLISHED = "published"
    ARCHIVED = "archived"
    TEST = "test"
    """A copy of a draft that test submissions point at."""


_CURRENT = "('draft', 'scheduled', 'published')"


class FormVersion(Tenanted, Audited):
    """A trigger refuses any change to the definition of a version that has been published."""

    __tablename__ = "form_versions"
    __table_args__ = (
        referable(),
        refers("form_id", "forms", "CASCADE"),
        sa.UniqueConstraint("form_id", "number"),
        sa.Index(
            "one_current_of_each", "form_id", "status", unique=True, postgresql_where=f"status IN {_CURRENT}"
        ),
    )

    form_id: Mapped[uuid.UUID]
    status: Mapped[VersionStatus] = mapped_column(default=VersionStatus.DRAFT)
    number: Mapped[int | None]
    """Given when it goes live."""
    definition: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    edited_at: Mapped[dt.datetime] = mapped_column(default=now)
    edited_by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    published_at: Mapped[dt.datetime | None]
    """While it is scheduled, when it will be."""
    published_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))

    edited_by: Mapped[User] = relationship(foreign_keys=[edited_by_id], viewonly=True)
    published_by: Mapped[User | None] = relationship(foreign_keys=[published_by_id], viewonly=True)


class Form(Tenanted, RolledOut, Trashable):
    """A form's identity, and the policy that governs the answers to all of its versions."""

    __tablename__ = "forms"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces", "CASCADE"),
        sa.UniqueConstraint("workspace_id", "slug"),
    )

    slug: Mapped[str]
    title: Mapped[str | dict[str, str]] = mapped_column(JSONB)
    """The published version's, or the draft's until there is one."""
    revision: Mapped[int] = mapped_column(server_default="0")
    """Counts changes to the draft, so that a save made from an older picture of it can be refused."""
    retention_days: Mapped[int | None]
    field_policy: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """By key, the latest published policy of every field that the form has ever had."""
    freezes: Mapped[bool] = mapped_column(server_default=sa.false())
    """The published setting, or false from an admin's override until the next version."""
    locks: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether its submissions cannot change once they are sent."""
    fill_audience: Mapped[dict[str, Any] | None] = mapped_column(JSONB(none_as_null=True))
    read_audience: Mapped[dict[str, Any] | None] = mapped_column(JSONB(none_as_null=True))
    first_published_at: Mapped[dt.datetime | None]
    first_submitted_at: Mapped[dt.datetime | None]
    archive_at: Mapped[dt.datetime | None]
    to_future: Mapped[bool] = mapped_column(server_default=sa.true())
    withdrawn_from: Mapped[list[uuid.UUID]] = mapped_column(server_default="{}")
    """Locations that it once reached. They keep their results, and can finish what they had begun."""
    may_copy: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether a location may swap it for a copy of its own."""
    copy_of_id: Mapped[uuid.UUID | None]
    """For such a copy, the head office's form."""

    current_versions: Mapped[list[FormVersion]] = relationship(
        primaryjoin=f"and_(Form.id == foreign(FormVersion.form_id), FormVersion.status.in_({_CURRENT}))",
        viewonly=True,
    )

    @property
    def draft(self) -> FormVersion | None:
        return self._version(VersionStatus.DRAFT)

    @property
    def scheduled(self) -> FormVersion | None:
        return self._version(VersionStatus.SCHEDULED)

    @property
    def published(self) -> FormVersion | None:
        return self._version(VersionStatus.PUBLISHED)

    def is_offered_in(self, workspace_id: uuid.UUID) -> bool:
        """Of a form that the workspace can see."""
        return workspace_id == self.workspace_id or self.reaches(workspace_id)

    @property
    def is_frozen(self) -> bool:
        return self.freezes and self.first_submitted_at is not None

    @property
    def personal_keys(self) -> list[str]:
        return keys_marked(self.field_policy, "pii")

    def _version(self, status: VersionStatus) -> FormVersion | None:
        return next((version for version in self.current_versions if version.status is status), None)


def keys_marked(field_policy: dict[str, Any], setting: str) -> list[str]:
    return [key for key, policy in field_policy.items() if policy.get(setting)]


class OfForm(Tenanted, Record):
    __abstract__ = True

    form_id: Mapped[uuid.UUID]


class Snapshot(OfForm):
    """The draft as it was at a recent revision: for undo, and for saying what a stale editor has missed."""

    __tablename__ = "snapshots"
    __table_args__ = (refers("form_id", "forms", "CASCADE"), sa.UniqueConstraint("form_id", "revision"))

    revision: Mapped[int]
    definition: Mapped[dict[str, Any]]


class Editor(OfForm):
    """Who has a form open in the builder, and how they have left it."""

    __tablename__ = "editors"
    __table_args__ = (refers("form_id", "forms", "CASCADE"), sa.UniqueConstraint("form_id"))

    holder_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    held_until: Mapped[dt.datetime]
    selected: Mapped[str | None]
    collapsed: Mapped[list[str]] = mapped_column(default=list)
    history: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """What can be undone and redone: see `builder/history.py`."""

    holder: Mapped[User] = relationship(viewonly=True)


class OverrideKind(enum.StrEnum):
    LOCK = "lock"
    FREEZE = "freeze"


class Override(OfForm, Audited):
    """Someone took over another's edit lock, or let frozen questions change. Rows are never changed."""

    __tablename__ = "overrides"
    __table_args__ = (refers("form_id", "forms", "CASCADE"), sa.Index(None, "form_id"))

    kind: Mapped[OverrideKind]
    by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    from_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))

    by: Mapped[User] = relationship(foreign_keys=[by_id], viewonly=True)
    taken_from: Mapped[User | None] = relationship(foreign_keys=[from_id], viewonly=True)
