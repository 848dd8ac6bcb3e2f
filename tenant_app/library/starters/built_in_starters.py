"""Installs the ready-made forms, documents, saved fields and variables that come with Sidework.

They are read from the JSON files beside this module into the system tenant, where every tenant can read them.
"""

import hashlib
import json
import uuid
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from tenant_app.builder.models import SavedField
from tenant_app.core.authorization import Role
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, store
from tenant_app.definition import limits, schema
from tenant_app.documents import document_drafts, document_tree, variables
from tenant_app.documents.models import Document, Variable
from tenant_app.forms import drafts, edit_locks, publishing
from tenant_app.forms.models import Form
from tenant_app.library.starters.models import Starter
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Tenant, Workspace

LIBRARIAN = uuid.UUID(int=2)
"""The id of the user who publishes them. It has no address and no membership, so nobody can sign in as it."""

_FOLDER = Path(__file__).parent


def install() -> None:
    """Bring the system tenant up to date with the files, and commit.

    This runs after each migration, and publishes only the files that have changed.
    """
    with scope.within(tenant_id=scope.SYSTEM_TENANT, actor_id=LIBRARIAN), limits.lifted():
        tenancy.lock_tenant()
        library = db.session.scalars(sa.select(Workspace)).one()
        tenant, user = db.session.get_one(Tenant, scope.SYSTEM_TENANT), db.session.get_one(User, LIBRARIAN)
        access = Access(user, tenant, library, Role.OWNER, Role.OWNER)
        present = {starter.slug: starter for starter in db.session.scalars(sa.select(Starter))}
        _install_forms(access, present)
        _install_fields(library)
        shipped = json.loads((_FOLDER / "variables.json").read_bytes())
        _add_variables(library, shipped)
        _install_documents(access, present, shipped)
    db.session.commit()


def _install_forms(access: Access, present: dict[str, Starter]) -> None:
    library = access.workspace
    for position, listed in enumerate(json.loads((_FOLDER / "catalog.json").read_bytes())):
        starter = present.get(listed["slug"]) or Starter(workspace_id=library.id, slug=listed["slug"])
        _publish_form(access, starter)
        starter.category, starter.position = listed["category"], position
        starter.routine, starter.when = listed["routine"], listed.get("when")
        store(starter)


def _install_fields(library: Workspace) -> None:
    for raw in json.loads((_FOLDER / "fields.json").read_bytes()):
        # The id comes from the key, so that each run updates the same row.
        field_id = uuid.uuid5(LIBRARIAN, raw["key"])
        definition = schema.field_to_json(schema.parse_field(raw))
        db.session.merge(SavedField(id=field_id, workspace_id=library.id, definition=definition))


def _install_documents(access: Access, present: dict[str, Starter], shipped: list[dict[str, Any]]) -> None:
    library = access.workspace
    for position, file in enumerate(sorted((_FOLDER / "documents").glob("*.json"))):
        starter = present.get(file.stem) or Starter(workspace_id=library.id, slug=file.stem, category="")
        _publish_document(access, starter, file.read_bytes(), shipped)
        starter.position = position
        store(starter)


def _add_variables(library: Workspace, shipped: list[dict[str, Any]]) -> None:
    """Add the variables that are missing.

    Existing ones are left alone, for the platform's admins to change.
    """
    present = set(db.session.scalars(sa.select(Variable.key)))
    for raw in shipped:
        if raw["key"] not in present:
            variable = Variable(workspace_id=library.id)
            variables.copy_to_row(variable, variables.parse_variable(**raw))
            store(variable)


def _publish_document(access: Access, starter: Starter, file: bytes, shipped: list[dict[str, Any]]) -> None:
    """Publish a document starter's file as a new version, if it has changed.

    The document gets the `shipped` variables to fall back on, in case one of them has been deleted.
    """
    if (digest := hashlib.sha256(file).hexdigest()) == starter.shipped:
        return
    tree = json.loads(file)
    own = {use["key"]: use for use in tree.get("variables", ())}
    uses = [{"required": True} | variable | own.get(variable["key"], {}) for variable in shipped]
    content = document_tree.parse(tree | {"variables": uses})
    if starter.document_id:
        document = db.session.get_one(Document, starter.document_id)
        document_drafts.save(access, document, content)
    else:
        document = document_drafts.create(access, content)
    document_drafts.publish(access, document)
    starter.document_id, starter.shipped = document.id, digest


def _publish_form(access: Access, starter: Starter) -> None:
    """Publish a form starter's file as a new version, if it has changed."""
    content = (_FOLDER / "forms" / f"{starter.slug}.json").read_bytes()
    if (digest := hashlib.sha256(content).hexdigest()) == starter.shipped:
        return
    definition = schema.parse(json.loads(content))
    if starter.form_id:
        form = db.session.get_one(Form, starter.form_id)
        edit_locks.take_over(access, form)
        drafts.save(access, form, definition, verbatim=True)
        edit_locks.release(access, form)
    else:
        form = drafts.create(access, definition)
    publishing.publish(access, form)
    starter.form_id, starter.shipped = form.id, digest
