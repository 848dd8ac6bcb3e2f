import datetime as dt
import enum
import uuid
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, array
from sqlalchemy.orm import Mapped, declared_attr, mapped_column, relationship

from tenant_app.accounts.models import User
from tenant_app.core.database import Audited, Trashable, now
from tenant_app.core.scope import Tenanted, referable, refers
from tenant_app.tenants.models import RolledOut, Workspace, WorkspaceKind


class VersionStatus(enum.StrEnum):
    DRAFT = "draft"
    SCHEDULED = "scheduled"
    PUBLISHED = "published"
    ARCHIVED = "archived"
    TEST = "test"
    """A copy of a form's draft that test submissions point at."""


CURRENT = "('draft', 'scheduled', 'published')"


def version_rules(column: str, table: str, index: str) -> tuple[Any, ...]:
    """For a table of versions: at most one each is the draft, scheduled or published."""
    return (
        referable(),
        refers(column, table, "CASCADE"),
        sa.UniqueConstraint(column, "number"),
        sa.Index(index, column, "status", unique=True, postgresql_where=f"status IN {CURRENT}"),
    )


def _user(column: str) -> Any:
    return declared_attr(
        lambda cls: relationship(User, foreign_keys=f"{cls.__name__}.{column}", viewonly=True)
    )


class Version(Tenanted, Audited):
    """A trigger refuses any change to the definition of one that has been published."""

    __abstract__ = True

    status: Mapped[VersionStatus] = mapped_column(default=VersionStatus.DRAFT)
    number: Mapped[int | None]
    """Given when it goes live."""
    definition: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    edited_at: Mapped[dt.datetime] = mapped_column(default=now)
    edited_by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    published_at: Mapped[dt.datetime | None]
    """While it is scheduled, when it will be."""
    published_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    archived_at: Mapped[dt.datetime | None]
    archived_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    """Who took it down, or published the next."""

    edited_by = _user("edited_by_id")
    published_by = _user("published_by_id")
    archived_by = _user("archived_by_id")


V = TypeVar("V", bound=Version)


class Versioned(Tenanted, RolledOut, Trashable, Generic[V]):
    __abstract__ = True

    title: Mapped[str | dict[str, str]] = mapped_column(JSONB)
    """The published version's, or the draft's until there is one."""
    revision: Mapped[int] = mapped_column(server_default="0")
    """Counts changes to the draft, so that a save made from an older picture of it can be refused."""
    first_published_at: Mapped[dt.datetime | None]
    archive_at: Mapped[dt.datetime | None]
    archive_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    to_future: Mapped[bool] = mapped_column(server_default=sa.true())
    withdrawn_from: Mapped[list[uuid.UUID]] = mapped_column(server_default="{}")
    """Locations that it once reached. They keep a form's results, and can finish what they had begun."""
    may_copy: Mapped[bool] = mapped_column(server_default=sa.false())
    """Whether a location may swap it for a copy of its own."""
    copy_of_id: Mapped[uuid.UUID | None]
    """For such a copy, the head office's original."""

    if TYPE_CHECKING:
        current_versions: Mapped[list[V]]

    def new_version(self, **columns: Any) -> V:
        raise NotImplementedError

    def select_versions(self) -> sa.Select[V]:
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
        """Call off its archiving."""
        self.archive_at = self.archive_by_id = None

    def is_offered_in(self, workspace_id: uuid.UUID) -> bool:
        """Of one that the workspace can see."""
        return workspace_id == self.workspace_id or self.reaches(workspace_id)

    @classmethod
    def in_head_office(cls) -> sa.ColumnElement[bool]:
        return cls.workspace_id.in_(sa.select(Workspace.id).filter_by(kind=WorkspaceKind.HEAD_OFFICE))

    @classmethod
    def seen_from(
        cls, workspace_id: uuid.UUID | sa.BindParameter[uuid.UUID], *, with_drafts: bool
    ) -> sa.ColumnElement[bool]:
        """The workspace's own, and those that the head office has given it, now or once."""
        own = cls.workspace_id == workspace_id
        given = sa.or_(cls.reaching(workspace_id), cls.withdrawn_from.contains(array([workspace_id])))
        shared = sa.and_(
            sa.or_(own, sa.and_(cls.in_head_office(), given)), cls.first_published_at.is_not(None)
        )
        return sa.and_(cls.deleted_at.is_(None), sa.or_(own, shared) if with_drafts else shared)
