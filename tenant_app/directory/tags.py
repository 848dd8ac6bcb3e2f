"""The tags that people can have: those that are shipped, and the tenant's own."""

import uuid
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.directory.columns import SHIPPED_TAGS
from tenant_app.directory.models import PersonTag


def offered(workspace_id: uuid.UUID, kind: str = "") -> dict[str, Any]:
    """Their names by id, of one kind or of all."""
    own = db.session.scalars(
        sa.select(PersonTag).where(PersonTag.seen_from(workspace_id)).order_by(PersonTag.name)
    ).all()
    found: dict[str, Any] = {}
    for group in [kind] if kind else SHIPPED_TAGS:
        found |= {one["value"]: one["label"] for one in SHIPPED_TAGS[group]}
        found |= {
            str(tag.id): {"en": tag.name, "es": tag.spanish or tag.name} for tag in own if tag.kind == group
        }
    return found
