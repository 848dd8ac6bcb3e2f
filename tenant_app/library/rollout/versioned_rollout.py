"""Records which locations have a head office form or document, and which have taken their own copy."""

import uuid
from typing import Any

import sqlalchemy as sa

from tenant_app.core.authorization import Permission
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Forbidden
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import rollout_reach
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.versioning.models import Versioned


class FormReach(rollout_reach.Reach):
    """The locations that have a form or a document, and whether they may take their own copy."""

    may_copy: bool = False


def roll_out(thing: Versioned[Any], wanted: FormReach) -> None:
    """Set which locations have a form or document.

    Those that lose a published one go into `withdrawn_from`.
    """
    before = rollout_reach.reached_by(thing) if thing.first_published_at else set()
    wanted.apply_to(thing)
    thing.withdrawn_from = sorted({*thing.withdrawn_from, *before} - rollout_reach.reached_by(thing))


def locations_with_copy(thing: Versioned[Any]) -> set[uuid.UUID]:
    """Return the ids of the workspaces that have their own copy of a form or document."""
    return set(
        db.session.scalars(
            sa.select(type(thing).workspace_id).filter_by(copy_of_id=thing.id, deleted_at=None)
        )
    )


def may_copy(access: Access, thing: Versioned[Any], *needed: Permission) -> bool:
    """Return whether the user may replace a head office form or document with their location's own copy."""
    is_given = thing.workspace_id != access.workspace.id and thing.is_offered_in(access.workspace.id)
    return bool(is_given and thing.may_copy and thing.published and all(map(access.can, needed)))


def leave_rollout(access: Access, thing: Versioned[Any], *needed: Permission) -> None:
    """Take the user's location off a rollout, because it is taking a copy.

    Raise `Forbidden` if it may not.
    """
    db.session.refresh(thing, ["to_future", "exceptions", "withdrawn_from", "may_copy"], {"key_share": True})
    if not may_copy(access, thing, *needed):
        raise Forbidden(Message("The head office does not allow a copy of this."))
    # `exceptions` lists who is left out if `to_future` is set, and otherwise who is in. Toggling suits both.
    thing.exceptions = sorted({*thing.exceptions} ^ {access.workspace.id})
    thing.withdrawn_from = sorted({*thing.withdrawn_from, access.workspace.id})
