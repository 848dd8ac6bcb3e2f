"""Puts the starters, library fields and variables that come with Sidework into the system tenant."""

import hashlib
import json
import uuid
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from tenant_app.accounts.models import User
from tenant_app.builder.models import SavedField
from tenant_app.core import scope
from tenant_app.core.access import Role
from tenant_app.core.database import db, store
from tenant_app.definition import limits, schema
from tenant_app.documents import content as document_content
from tenant_app.documents import drafting, variables
from tenant_app.documents.models import Document, Variable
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
        shipped = json.loads((_FOLDER / "variables.json").read_bytes())
        _add_variables(library, shipped)
        for position, file in enumerate(sorted((_FOLDER / "documents").glob("*.json"))):
            starter = present.get(file.stem) or Starter(workspace_id=library.id, slug=file.stem, category="")
            _publish_document(access, starter, file.read_bytes(), shipped)
            starter.position = position
            store(starter)
    db.session.commit()


def _add_variables(library: Workspace, shipped: list[dict[str, Any]]) -> None:
    """Once each: after that they are the platform's admins' to change."""
    present = set(db.session.scalars(sa.select(Variable.key)))
    for raw in shipped:
        if raw["key"] not in present:
            variables.fill_in(variable := Variable(workspace_id=library.id), variables.defined(**raw))
            store(variable)


def _publish_document(access: Access, starter: Starter, file: bytes, shipped: list[dict[str, Any]]) -> None:
    """It has the shipped variables to fall back on, in case one has been deleted."""
    if (digest := hashlib.sha256(file).hexdigest()) == starter.shipped:
        return
    tree = json.loads(file)
    own = {use["key"]: use for use in tree.get("variables", ())}
    uses = [{"required": True} | one | own.get(one["key"], {}) for one in shipped]
    content = document_content.parse(tree | {"variables": uses})
    if starter.document_id:
        drafting.save(access, document := db.session.get_one(Document, starter.document_id), content)
    else:
        document = drafting.create(access, content)
    drafting.publish(access, document)
    starter.document_id, starter.shipped = document.id, digest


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
