"""Puts the starters and library fields that come with Sidework into the system tenant."""

import hashlib
import json
import uuid
from pathlib import Path

import sqlalchemy as sa

from tenant_app.accounts.models import User
from tenant_app.builder.models import SavedField
from tenant_app.core import scope
from tenant_app.core.access import Role
from tenant_app.core.database import db, store
from tenant_app.definition import limits, schema
from tenant_app.forms import drafts, locks, publishing
from tenant_app.forms.models import Form
from tenant_app.starters.models import Starter
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Tenant, Workspace

LIBRARIAN = uuid.UUID(int=2)
"""The user who publishes them. It has no address and no membership, so nobody can be it."""

_FOLDER = Path(__file__).parent


def install() -> None:
    """Runs after each migration, and changes only what a new release has changed."""
    with scope.within(tenant_id=scope.SYSTEM_TENANT, actor_id=LIBRARIAN), limits.lifted():
        organizations.lock_tenant()
        library = db.session.scalars(sa.select(Workspace)).one()
        tenant, user = db.session.get_one(Tenant, scope.SYSTEM_TENANT), db.session.get_one(User, LIBRARIAN)
        access = Access(user, tenant, library, Role.OWNER, Role.OWNER)
        present = {one.slug: one for one in db.session.scalars(sa.select(Starter))}
        for position, listed in enumerate(json.loads((_FOLDER / "catalog.json").read_bytes())):
            starter = present.get(listed["slug"]) or Starter(workspace_id=library.id, slug=listed["slug"])
            _publish(access, starter)
            starter.category, starter.position = listed["category"], position
            starter.routine, starter.when = listed["routine"], listed.get("when")
            store(starter)
        for raw in json.loads((_FOLDER / "fields.json").read_bytes()):
            field_id, document = (
                uuid.uuid5(LIBRARIAN, raw["key"]),
                schema.field_to_json(schema.parse_field(raw)),
            )
            db.session.merge(SavedField(id=field_id, workspace_id=library.id, definition=document))
    db.session.commit()


def _publish(access: Access, starter: Starter) -> None:
    content = (_FOLDER / "forms" / f"{starter.slug}.json").read_bytes()
    if (digest := hashlib.sha256(content).hexdigest()) == starter.shipped:
        return
    definition = schema.parse(json.loads(content))
    if starter.form_id:
        locks.take_over(access, form := db.session.get_one(Form, starter.form_id))
        drafts.save(access, form, definition)
        locks.release(access, form)
    else:
        form = drafts.create(access, definition)
    publishing.publish(access, form)
    starter.form_id, starter.shipped = form.id, digest
