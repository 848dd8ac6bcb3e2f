"""The tables of documents, their versions and variables, forms' print layouts, and requests for PDFs."""

import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Audited, Trashable
from tenant_app.core.db.scope import SYSTEM_TENANT, Tenanted, tenant_foreign_key, tenant_unique_key
from tenant_app.core.pdf.pdf_jobs import PdfJob
from tenant_app.recordkeeping.versioning.models import (
    CURRENT_STATUSES,
    Version,
    Versioned,
    version_constraints,
)


class DocumentVersion(Version):
    """One version of a document. Its `definition` is the JSON of a `DocumentContent`."""

    __tablename__ = "document_versions"
    __table_args__ = version_constraints("document_id", "documents", "one_current_of_each_document")

    document_id: Mapped[uuid.UUID]
    name: Mapped[str] = mapped_column(default="")


class Document(Versioned[DocumentVersion]):
    """A PDF template. Its content is in its versions."""

    __tablename__ = "documents"
    __table_args__ = (
        tenant_unique_key(),
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        sa.Index(None, "workspace_id"),
    )

    current_versions: Mapped[list[DocumentVersion]] = relationship(
        primaryjoin="and_(Document.id == foreign(DocumentVersion.document_id), "
        f"DocumentVersion.status.in_({CURRENT_STATUSES}))",
        viewonly=True,
    )

    def new_version(self, **columns: Any) -> DocumentVersion:
        return DocumentVersion(document_id=self.id, **columns)

    def select_versions(self) -> sa.Select[DocumentVersion]:
        return sa.select(DocumentVersion).filter_by(document_id=self.id)


class Variable(Tenanted, Trashable):
    """A value that documents can merge in.

    One in the system tenant is global, and every tenant may read it.
    """

    __tablename__ = "variables"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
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
    """Its default value."""
    sample: Mapped[Any] = mapped_column(JSONB(none_as_null=True), nullable=True)
    """The value that previews show. A variable that ships with Sidework may have one for each language."""
    active: Mapped[bool] = mapped_column(default=True)
    language: Mapped[str | None]
    """The language of its original texts, or None if that has never been settled."""
    translations: Mapped[dict[str, Any]] = mapped_column(server_default="{}")
    """Its out-of-date translations, by text and language."""

    @property
    def is_global(self) -> bool:
        return self.tenant_id == SYSTEM_TENANT


class SystemVariableSwitch(Audited):
    """A setting that turns a system variable on or off. Only the system tenant writes these."""

    __tablename__ = "variable_switches"
    __table_args__ = (
        sa.UniqueConstraint("key", "target_id", "is_master", postgresql_nulls_not_distinct=True),
    )

    key: Mapped[str]
    target_id: Mapped[uuid.UUID | None]
    """The tenant or the workspace that it applies to, or None for all."""
    is_master: Mapped[bool]
    """Whether it overrides the ordinary switches, however narrow they are."""
    active: Mapped[bool]


class PrintLayout(Tenanted, Audited):
    """The choice of the document in which a form's submissions are printed."""

    __tablename__ = "print_layouts"
    __table_args__ = (
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        tenant_foreign_key("document_id", "documents", "CASCADE"),
        sa.UniqueConstraint("form_id"),
    )

    form_id: Mapped[uuid.UUID]
    document_id: Mapped[uuid.UUID | None]
    attached: Mapped[str]
    """Whether the PDF goes with the form's mail: `never`, `without_personal` answers, or `whole`."""


class DocumentPrint(PdfJob):
    """One request for a document's PDF. Its content and values are emptied as soon as the job has run."""

    __tablename__ = "prints"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        sa.Index(None, "requested_by_id"),
    )

    workspace_id: Mapped[uuid.UUID]
    name: Mapped[str]
    content: Mapped[dict[str, Any]]
    values: Mapped[dict[str, Any]]
    pages: Mapped[int | None]
    """How many pages of a preview have been stored as images. It is None for any other PDF."""

    def page_key(self, number: int) -> str:
        """Return the key in the file store of the image of one page."""
        return f"renders/{self.id}-{number}.png"
