"""Find the versions of a form or a document, and save its draft."""

import uuid
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from tenant_app.core.db.database import db, now
from tenant_app.recordkeeping.versioning.models import V, Versioned


def select_numbered(thing: Versioned[V]) -> sa.Select[V]:
    """Return a query for the versions that have been live, the newest first."""
    number = sa.column("number", sa.Integer)
    return thing.select_versions().where(number > 0).order_by(number.desc())


def numbered(thing: Versioned[V]) -> Sequence[V]:
    """Return the versions that have been live, the newest first."""
    return db.session.scalars(select_numbered(thing)).all()


def history(thing: Versioned[V]) -> Sequence[V]:
    """Return the draft, the scheduled version and all that have been live, the newest first."""
    return [*filter(None, [thing.draft, thing.scheduled]), *numbered(thing)]


def last_published(thing: Versioned[V]) -> V | None:
    """Return the live version, or else the last one that was live."""
    return thing.published or db.session.scalar(select_numbered(thing).limit(1))


def newest(thing: Versioned[V]) -> V:
    """Return the draft, or else the scheduled version, or else the last published one."""
    version = thing.draft or thing.scheduled or last_published(thing)
    assert version, "each is created with a draft, which only publishing replaces"
    return version


def refresh(thing: Versioned[Any]) -> None:
    """Flush, and have `current_versions` reload. Call it after adding, deleting or moving a version."""
    db.session.flush()
    db.session.expire(thing, ["current_versions"])


def save_draft(thing: Versioned[V], definition: dict[str, Any], user_id: uuid.UUID) -> None:
    """Save a definition as the draft.

    If it equals the scheduled version, or with none the published one, an existing draft is deleted instead.
    """
    draft, base = thing.draft, thing.scheduled or thing.published
    if draft and base and base.definition == definition:
        db.session.delete(draft)
    else:
        draft = draft or thing.new_version()
        draft.definition, draft.edited_at, draft.edited_by_id = definition, now(), user_id
        db.session.add(draft)
    refresh(thing)
