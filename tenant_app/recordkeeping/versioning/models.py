"""Define the base models for something that has versions, a form or a document, and for its versions."""

import datetime as dt
import enum
import uuid
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, array
from sqlalchemy.orm import Mapped, declared_attr, mapped_column, relationship

from tenant_app.core.db.database import Audited, Trashable, now
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key, tenant_unique_key
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants.models import RolledOut, Workspace, WorkspaceKind


class VersionStatus(enum.StrEnum):
    """Says where a version is on its way from draft to archive."""

    DRAFT = "draft"
    SCHEDULED = "scheduled"
    PUBLISHED = "published"
    ARCHIVED = "archived"
    TEST = "test"
    """Marks a copy of a form's draft, to which test submissions point."""


CURRENT_STATUSES = "('draft', 'scheduled', 'published')"
"""The statuses, as SQL, that at most one version of a thing can have at a time."""


def version_constraints(column: str, table: str, index: str) -> tuple[Any, ...]:
    """Return the constraints for a table of versions, whose `column` refers to `table`.

    A thing has at most one draft, one scheduled version and one published version.
    """
    return (
        tenant_unique_key(),
        tenant_foreign_key(column, table, "CASCADE"),
        sa.UniqueConstraint(column, "number"),
        sa.Index(index, column, "status", unique=True, postgresql_where=f"status IN {CURRENT_STATUSES}"),
    )


def _user_relationship(column: str) -> Any:
    return declared_attr(
        lambda cls: relationship(User, foreign_keys=f"{cls.__name__}.{column}", viewonly=True)
    )


class Version(Tenanted, Audited):
    """Holds one version's definition. A trigger refuses to change that once it has been published."""

    __abstract__ = True

    status: Mapped[VersionStatus] = mapped_column(default=VersionStatus.DRAFT)
    number: Mapped[int | None]
    """Counts from 1, and is given when the version goes live."""
    definition: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    edited_at: Mapped[dt.datetime] = mapped_column(default=now)
    edited_by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    published_at: Mapped[dt.datetime | None]
    """When it went live, or while it is scheduled, when it will."""
    published_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    archived_at: Mapped[dt.datetime | None]
    archived_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    """Who archived it, or published the next version."""
    change_note: Mapped[str] = mapped_column(server_default="")
    """What changed, in its publisher's words. Unlike the definition, it can be corrected afterwards."""

    edited_by = _user_relationship("edited_by_id")
    published_by = _user_relationship("published_by_id")
    archived_by = _user_relationship("archived_by_id")


V = TypeVar("V", bound=Version)


class Versioned(Tenanted, RolledOut, Trashable, Generic[V]):
    """Is the base of forms and documents, which have versions and can be rolled out to locations."""

    __abstract__ = True

    title: Mapped[str | dict[str, str]] = mapped_column(JSONB)
    """The published version's title, or the draft's until one is published."""
    revision: Mapped[int] = mapped_column(server_default="0")
    """Counts changes to the draft, so that a save based on an older state can be refused."""
    first_published_at: Mapped[dt.datetime | None]
    archive_at: Mapped[dt.datetime | None]
    """When it is to be archived, if that has been scheduled."""
    archive_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    to_future: Mapped[bool] = mapped_column(server_default=sa.true())
    withdrawn_from: Mapped[list[uuid.UUID]] = mapped_column(server_default="{}")
    """The locations that once had it. They keep a form's results, and can finish what they had begun."""
    may_copy: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether a location may replace it with a copy of its own."""
    copy_of_id: Mapped[uuid.UUID | None]
    """For such a copy, the head office's original."""

    if TYPE_CHECKING:
        current_versions: Mapped[list[V]]

    def new_version(self, **columns: Any) -> V:
        """Return a new, unsaved version of this thing. Each subclass implements it."""
        raise NotImplementedError

    def select_versions(self) -> sa.Select[V]:
        """Return a query for all versions of this thing. Each subclass implements it."""
        raise NotImplementedError

    @property
    def draft(self) -> V | None:
        return self._version(VersionStatus.DRAFT)

    @property
    def scheduled(self) -> V | None:
        return self._version(VersionStatus.SCHEDULED)

    @property
    def published(self) -> V | None:
        return self._version(VersionStatus.PUBLISHED)

    def _version(self, status: VersionStatus) -> V | None:
        return next((version for version in self.current_versions if version.status is status), None)

    def keep_live(self) -> None:
        """Cancel its scheduled archiving."""
        self.archive_at = self.archive_by_id = None

    def is_offered_in(self, workspace_id: uuid.UUID) -> bool:
        """Return whether a workspace that can see it can also use it: it owns it, or has it by rollout."""
        return workspace_id == self.workspace_id or self.reaches(workspace_id)

    @classmethod
    def in_head_office(cls) -> sa.ColumnElement[bool]:
        return cls.workspace_id.in_(sa.select(Workspace.id).filter_by(kind=WorkspaceKind.HEAD_OFFICE))

    @classmethod
    def seen_from(
        cls, workspace_id: uuid.UUID | sa.BindParameter[uuid.UUID], *, with_drafts: bool
    ) -> sa.ColumnElement[bool]:
        """Match the workspace's own, and those that the head office rolls out to it or once did.

        Trashed ones never match. Ones that were never published match only `with_drafts`, and only in their
        own workspace.
        """
        own = cls.workspace_id == workspace_id
        given = sa.or_(cls.reaching(workspace_id), cls.withdrawn_from.contains(array([workspace_id])))
        shared = sa.and_(
            sa.or_(own, sa.and_(cls.in_head_office(), given)), cls.first_published_at.is_not(None)
        )
        return sa.and_(cls.deleted_at.is_(None), sa.or_(own, shared) if with_drafts else shared)
