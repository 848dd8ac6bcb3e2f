"""Finds ready-made documents (starters), and copies one into a workspace."""

from typing import NamedTuple

from tenant_app.core.refusals import NotFound, found
from tenant_app.documents import catalog, drafting
from tenant_app.documents.content import Content
from tenant_app.documents.models import Document, DocumentVersion
from tenant_app.starters import levels
from tenant_app.starters.models import Starter
from tenant_app.tenants.access import Access


class Offer(NamedTuple):
    """A document starter with its published content."""

    starter: Starter
    content: Content


def listing(access: Access, slug: str | None = None) -> list[Offer]:
    """Return the document starters that a workspace is offered, including hidden ones."""
    rows = levels.offered(access, Document, DocumentVersion.document_id, slug)
    return [Offer(starter, catalog.published_content(version_id)) for starter, version_id in rows]


def by_slug(access: Access, slug: str) -> Offer:
    return found(next(iter(listing(access, slug)), None))


def use(access: Access, offer: Offer, *, publish: bool) -> Document:
    """Copy a starter into the workspace as a new document. Raise `NotFound` if the tenant has hidden it."""
    if levels.is_hidden(access, offer.starter):
        raise NotFound
    document = drafting.create(access, offer.content)
    if publish:
        drafting.publish(access, document)
    return document
