import datetime as dt
import enum
import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.database import Record, now
from tenant_app.core.scope import Tenanted, referable, refers


class VersionStatus(enum.StrEnum):
    DRAFT = "draft"
    PUBLISHED = "published"
    ARCHIVED = "archived"


class FormVersion(Tenanted, Record):
    """A trigger refuses any change to the definition of a version that has been published."""

    __tablename__ = "form_versions"
    __table_args__ = (
        referable(),
        refers("form_id", "forms", "CASCADE"),
        sa.UniqueConstraint("form_id", "number"),
        sa.Index(
            "one_of_each_status", "form_id", "status", unique=True, postgresql_where="status <> 'archived'"
        ),
    )

    form_id: Mapped[uuid.UUID]
    status: Mapped[VersionStatus] = mapped_column(default=VersionStatus.DRAFT)
    number: Mapped[int | None]
    """Given when it is published."""
    definition: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    edited_at: Mapped[dt.datetime] = mapped_column(default=now)
    edited_by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    published_at: Mapped[dt.datetime | None]
    published_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))


class Form(Tenanted, Record):
    """A form's identity, and the policy that governs the answers to all of its versions."""

    __tablename__ = "forms"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces", "CASCADE"),
        sa.UniqueConstraint("workspace_id", "slug"),
    )

    workspace_id: Mapped[uuid.UUID]
    slug: Mapped[str]
    title: Mapped[str | dict[str, str]] = mapped_column(JSONB)
    """The published version's, or the draft's until there is one."""
    retention_days: Mapped[int | None]
    field_policy: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """By key, the latest published policy of every field that the form has ever had."""

    current_versions: Mapped[list[FormVersion]] = relationship(
        primaryjoin="and_(Form.id == foreign(FormVersion.form_id), FormVersion.status != 'archived')",
        viewonly=True,
    )

    @property
    def draft(self) -> FormVersion | None:
        return self._version(VersionStatus.DRAFT)

    @property
    def published(self) -> FormVersion | None:
        return self._version(VersionStatus.PUBLISHED)

    @property
    def personal_keys(self) -> list[str]:
        return [key for key, policy in self.field_policy.items() if policy["pii"]]

    def _version(self, status: VersionStatus) -> FormVersion | None:
        return next((version for version in self.current_versions if version.status is status), None)
