"""Decides which ready-made forms and documents (starters) a workspace is offered.

Its own and the head office's come first, then the global ones. A tenant can hide any of the global ones.
"""

import uuid
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import InstrumentedAttribute

from tenant_app.core.db.database import db
from tenant_app.core.db.scope import SYSTEM_TENANT
from tenant_app.core.refusals import NotFound
from tenant_app.core.slugs import is_slug
from tenant_app.library.starters.models import Starter
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.versioning.models import Versioned, VersionStatus


def offered_starters(
    access: Access | None,
    model: type[Versioned[Any]],
    link: InstrumentedAttribute[uuid.UUID],
    slug: str | None = None,
) -> Sequence[sa.Row[Starter, uuid.UUID]]:
    """Return the starters of one model, form or document, each with the id of its published version.

    `link` is the column by which a version refers to that model, such as `FormVersion.form_id`. With no
    `access`, only the global starters are returned.
    """
    if slug is not None and not is_slug(slug):
        return []
    version, thing_id, is_global = link.class_, getattr(Starter, link.key), Starter.tenant_id == SYSTEM_TENANT
    is_ours = (
        sa.or_(Starter.workspace_id == access.workspace.id, model.in_head_office()) if access else sa.false()
    )
    query = (
        sa.select(Starter, version.id)
        .join(version, sa.and_(link == thing_id, version.status == VersionStatus.PUBLISHED))
        # Row-level security hides a global starter's form or document, though not its version.
        .outerjoin(model, model.id == thing_id)
        .where(Starter.deleted_at.is_(None), model.deleted_at.is_(None), sa.or_(is_global, is_ours))
        .order_by(is_global, Starter.position, Starter.created_at)
    )
    return db.session.execute(query.where(Starter.slug == slug) if slug else query).all()


def is_hidden(access: Access, starter: Starter) -> bool:
    return starter.is_global and starter.slug in access.tenant.hidden_starters


def set_hidden(access: Access, starter: Starter, hidden: bool) -> None:
    """Hide or show a global starter for the whole tenant. Raise `NotFound` for any other starter."""
    if not starter.is_global:
        raise NotFound
    db.session.refresh(access.tenant, with_for_update={"key_share": True})
    others = {*access.tenant.hidden_starters} - {starter.slug}
    access.tenant.hidden_starters = sorted([*others, starter.slug] if hidden else others)
