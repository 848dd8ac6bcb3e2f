import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.database import Audited, Trashable
from tenant_app.core.prints import Job
from tenant_app.core.scope import SYSTEM_TENANT, Tenanted, referable, refers
from tenant_app.lifecycle.models import CURRENT, Version, Versioned, version_rules


class DocumentVersion(Version):
    __tablename__ = "document_versions"
    __table_args__ = version_rules("document_id", "documents", "one_current_of_each_document")

    document_id: Mapped[uuid.UUID]
    name: Mapped[str] = mapped_column(default="")


class Document(Versioned[DocumentVersion]):
    __tablename__ = "documents"
    __table_args__ = (
        referable(),
        refers("workspace_id", "workspaces", "CASCADE"),
        sa.Index(None, "workspace_id"),
    )

    current_versions: Mapped[list[DocumentVersion]] = relationship(
        primaryjoin="and_(Document.id == foreign(DocumentVersion.document_id), "
        f"DocumentVersion.status.in_({CURRENT}))",
        viewonly=True,
    )

    def new_version(self, **columns: Any) -> DocumentVersion:
        return DocumentVersion(document_id=self.id, **columns)

    def select_versions(self) -> sa.Select[DocumentVersion]:
        return sa.select(DocumentVersion).filter_by(document_id=self.id)


class Variable(Tenanted, Trashable):
    """A workspace's own, or in the system tenant a global one, which every tenant may read."""

    __tablename__ = "variables"
    __table_args__ = (
        refers("workspace_id", "workspaces", "CASCADE"),
        sa.Index(
            "one_variable_of_a_key",
            "workspace_id",
            "key",
            unique=True,
            postgresql_where="active AND deleted_at IS NULL",
        ),
    )

    key: Mapped[str]
    kind: Mapped[str]
    label: Mapped[str | dict[str, str]] = mapped_column(JSONB)
    description: Mapped[str | dict[str, str] | None] = mapped_column(JSONB(none_as_null=True))
    format: Mapped[str] = mapped_column(default="")
    columns: Mapped[list[dict[str, Any]]] = mapped_column(JSONB, default=list)
    usual: Mapped[Any] = mapped_column(JSONB(none_as_null=True), nullable=True)
    """Its default."""
    sample: Mapped[Any] = mapped_column(JSONB(none_as_null=True), nullable=True)
    """For previews. A shipped one may have one for each language."""
    active: Mapped[bool] = mapped_column(default=True)

    @property
    def is_global(self) -> bool:
        return self.tenant_id == SYSTEM_TENANT


class Switch(Audited):
    """Turns a system variable on or off. Only the system tenant writes these."""

    __tablename__ = "variable_switches"
    __table_args__ = (
        sa.UniqueConstraint("key", "target_id", "is_master", postgresql_nulls_not_distinct=True),
    )

    key: Mapped[str]
    target_id: Mapped[uuid.UUID | None]
    """A tenant or a workspace. None for all."""
    is_master: Mapped[bool]
    active: Mapped[bool]


class Layout(Tenanted, Audited):
    """The document that a form's submissions are printed in."""

    __tablename__ = "print_layouts"
    __table_args__ = (
        refers("form_id", "forms", "CASCADE"),
        refers("document_id", "documents", "CASCADE"),
        sa.UniqueConstraint("form_id"),
    )

    form_id: Mapped[uuid.UUID]
    document_id: Mapped[uuid.UUID | None]
    attached: Mapped[str]
    """To the form's mail: `never`, `without_personal` answers, or `whole`."""


class Print(Job):
    """One request for a document's PDF. What it is made from is emptied as soon as it has been."""

    __tablename__ = "prints"
    __table_args__ = (refers("workspace_id", "workspaces", "CASCADE"), sa.Index(None, "requested_by_id"))

    workspace_id: Mapped[uuid.UUID]
    name: Mapped[str]
    content: Mapped[dict[str, Any]]
    values: Mapped[dict[str, Any]]
    pages: Mapped[int | None]
    """How many there are pictures of. None unless it is a preview."""

    def page_key(self, number: int) -> str:
        return f"renders/{self.id}-{number}.png"
