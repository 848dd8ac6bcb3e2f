"""Defines the table of starters: the forms and documents that a gallery offers for copying."""

import uuid
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Trashable
from tenant_app.core.db.scope import SYSTEM_TENANT, Tenanted, tenant_foreign_key
from tenant_app.definition.text import Text
from tenant_app.documents.models import Document
from tenant_app.forms.models import Form


class Starter(Tenanted, Trashable):
    """A form or a document that a gallery offers. Every tenant may read those of the system tenant."""

    __tablename__ = "starters"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        tenant_foreign_key("document_id", "documents", "CASCADE"),
        sa.UniqueConstraint("tenant_id", "slug"),
    )

    form_id: Mapped[uuid.UUID | None]
    document_id: Mapped[uuid.UUID | None]
    slug: Mapped[str]
    category: Mapped[str]
    position: Mapped[int]
    routine: Mapped[dict[str, Any] | None] = mapped_column(JSONB(none_as_null=True))
    """The schedule that it suggests."""
    when: Mapped[dict[str, Any] | None] = mapped_column("occasion", JSONB(none_as_null=True))
    """Says in words when to use a starter that suggests no routine."""
    shipped: Mapped[str]
    """The hash of the file that it was installed from, so that only a changed file makes a new version.

    It is empty for a starter that a user added.
    """

    form: Mapped[Form | None] = relationship(primaryjoin="foreign(Starter.form_id) == Form.id", viewonly=True)
    document: Mapped[Document | None] = relationship(
        primaryjoin="foreign(Starter.document_id) == Document.id", viewonly=True
    )

    @property
    def title(self) -> Text:
        """The title of its form or document. A global starter's is empty when read from another tenant."""
        return next((thing.title for thing in (self.form, self.document) if thing), "")

    @property
    def is_global(self) -> bool:
        return self.tenant_id == SYSTEM_TENANT
