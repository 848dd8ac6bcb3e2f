"""Finds ready-made documents (starters), and copies one into a workspace."""

from typing import NamedTuple

from tenant_app.core.refusals import NotFound, found
from tenant_app.documents import catalog, document_drafts
from tenant_app.documents.document_tree import DocumentContent
from tenant_app.documents.models import Document, DocumentVersion
from tenant_app.library.starters import starter_visibility
from tenant_app.library.starters.models import Starter
from tenant_app.organizations.tenants.access import Access


class DocumentStarter(NamedTuple):
    """A document starter with its published content."""

    starter: Starter
    content: DocumentContent


def listing(access: Access, slug: str | None = None) -> list[DocumentStarter]:
    """Return the document starters that a workspace is offered, including hidden ones."""
    rows = starter_visibility.offered_starters(access, Document, DocumentVersion.document_id, slug)
    return [DocumentStarter(starter, catalog.published_content(version_id)) for starter, version_id in rows]


def by_slug(access: Access, slug: str) -> DocumentStarter:
    return found(next(iter(listing(access, slug)), None))


def copy_to_workspace(access: Access, offer: DocumentStarter, *, publish: bool) -> Document:
    """Copy a starter into the workspace as a new document. Raise `NotFound` if the tenant has hidden it."""
    if starter_visibility.is_hidden(access, offer.starter):
        raise NotFound
    document = document_drafts.create(access, offer.content)
    if publish:
        document_drafts.publish(access, document)
    return document
