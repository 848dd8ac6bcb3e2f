"""List the tags that people can have, such as certificates: the built-in ones and the tenant's own."""

import uuid
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.directory.columns import SHIPPED_TAGS
from tenant_app.directory.models import PersonTag


def offered(workspace_id: uuid.UUID, kind: str = "") -> dict[str, Any]:
    """Return the tags' names by id, of one kind or of all kinds."""
    own = db.session.scalars(
        sa.select(PersonTag).where(PersonTag.seen_from(workspace_id)).order_by(PersonTag.name)
    ).all()
    names: dict[str, Any] = {}
    for group in [kind] if kind else SHIPPED_TAGS:
        names |= {option["value"]: option["label"] for option in SHIPPED_TAGS[group]}
        names |= {
            str(tag.id): {"en": tag.name, "es": tag.spanish or tag.name} for tag in own if tag.kind == group
        }
    return names
