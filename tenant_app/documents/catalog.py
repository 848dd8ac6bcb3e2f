"""Find the documents that a workspace has: its own, and those that the head office has rolled out to it."""

import functools
import uuid

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.core.db.database import db
from tenant_app.core.refusals import Conflict, found
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, pick
from tenant_app.documents import document_tree
from tenant_app.documents.document_tree import DocumentContent
from tenant_app.documents.models import Document, DocumentVersion
from tenant_app.documents.permissions import DELETE_DOCUMENTS, DESIGN
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.folders import organize
from tenant_app.recordkeeping.trash import trash


class DocumentUnpublished(Conflict):
    """Raised when a PDF is wanted of a document that has no live version."""

    code = "DOCUMENT_UNPUBLISHED"
    message = Message("This document is not published.")


def _visible(access: Access, *conditions: sa.ColumnElement[bool]) -> list[Document]:
    """Return the matching documents that the user may see.

    Only designers see their workspace's unpublished ones.
    """
    is_designer = access.holds(DESIGN)
    query = sa.select(Document).where(
        Document.seen_from(access.workspace.id, with_drafts=is_designer), *conditions
    )
    return [
        document
        for document in db.session.scalars(query.options(joinedload(Document.current_versions))).unique()
        if document.is_offered_in(access.workspace.id)
        and (document.published or (is_designer and document.workspace_id == access.workspace.id))
    ]


def listing(access: Access) -> list[Document]:
    """Return the documents that the user may see, by title."""
    return sorted(_visible(access), key=lambda document: folded(pick(document.title)))


def by_id(access: Access, document_id: uuid.UUID) -> Document:
    return found(next(iter(_visible(access, Document.id == document_id)), None))


def may_edit(access: Access, document: Document) -> bool:
    return document.workspace_id == access.workspace.id and access.can(DESIGN)


def for_editing(access: Access, document_id: uuid.UUID) -> Document:
    """Return one of the workspace's own documents, with its row locked so that edits take turns."""
    access.require(DESIGN)
    query = sa.select(Document).filter_by(id=document_id, workspace_id=access.workspace.id, deleted_at=None)
    return found(db.session.scalar(query.with_for_update(key_share=True)))


def live_content(document: Document) -> DocumentContent:
    """Return the content of the published version, or raise `DocumentUnpublished`."""
    if not document.published:
        raise DocumentUnpublished
    return published_content(document.published.id)


@functools.lru_cache(maxsize=256)
def published_content(version_id: uuid.UUID) -> DocumentContent:
    """Return a published version's content, which is cached because it never changes.

    The caller must have checked access.
    """
    query = sa.select(DocumentVersion.definition).where(
        DocumentVersion.id == version_id, DocumentVersion.number > 0
    )
    return document_tree.parse_stored(db.session.scalars(query).one())


TRASH_KIND = trash.TrashKind(
    Document, Message("Document"), "file-text", DELETE_DOCUMENTS, lambda document: document.title
)
"""How the trash lists and restores a document."""
FILEABLE_KIND = organize.FileableKind(
    "documents", Message("Documents"), "documents.index", by_id, lambda document: document.title
)
"""How documents are put in folders and given tags."""
