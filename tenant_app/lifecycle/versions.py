"""Finding a thing's versions, and keeping its draft."""

import uuid
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db, now
from tenant_app.lifecycle.models import V, Versioned


def select_numbered(thing: Versioned[V]) -> sa.Select[V]:
    number = sa.column("number", sa.Integer)
    return thing.select_versions().where(number > 0).order_by(number.desc())


def numbered(thing: Versioned[V]) -> Sequence[V]:
    """Those that have been live, newest first."""
    return db.session.scalars(select_numbered(thing)).all()


def history(thing: Versioned[V]) -> Sequence[V]:
    """Newest first."""
    return [*filter(None, [thing.draft, thing.scheduled]), *numbered(thing)]


def last_published(thing: Versioned[V]) -> V | None:
    return thing.published or db.session.scalar(select_numbered(thing).limit(1))


def newest(thing: Versioned[V]) -> V:
    version = thing.draft or thing.scheduled or last_published(thing)
    assert version, "each is created with a draft, which only publishing replaces"
    return version


def refresh(thing: Versioned[Any]) -> None:
    """Call after changing which versions it has."""
    db.session.flush()
    db.session.expire(thing, ["current_versions"])


def keep_draft(thing: Versioned[V], definition: dict[str, Any], user_id: uuid.UUID) -> None:
    """One that has come back to what is live, or scheduled, is no draft."""
    draft, base = thing.draft, thing.scheduled or thing.published
    if draft and base and base.definition == definition:
        db.session.delete(draft)
    else:
        draft = draft or thing.new_version()
        draft.definition, draft.edited_at, draft.edited_by_id = definition, now(), user_id
        db.session.add(draft)
    refresh(thing)
