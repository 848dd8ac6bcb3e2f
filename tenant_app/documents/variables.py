"""List and save the variables that people define for documents.

A variable is global or a workspace's own. Where both have the same key, the workspace's own is used.
"""

import uuid
from collections.abc import Collection, Sequence
from typing import Any

import pydantic
import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.db.database import db, store
from tenant_app.core.db.scope import SYSTEM_TENANT
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.slugs import free_slug
from tenant_app.definition.faults import explain
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, pick
from tenant_app.documents import variable_translations
from tenant_app.documents.models import Variable
from tenant_app.documents.permissions import MANAGE_VARIABLES
from tenant_app.documents.variable_kinds import DocumentVariable
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.trash import trash

MOST_VARIABLES = 300

_DEFINED = ("key", "kind", "label", "description", "format", "columns", "usual", "sample")


def listing(workspace_id: uuid.UUID) -> list[Variable]:
    """Return the workspace's own variables, on or off, and the global ones that are on, by label."""
    is_global = sa.and_(Variable.tenant_id == SYSTEM_TENANT, Variable.active)
    query = (
        sa.select(Variable)
        .filter_by(deleted_at=None)
        .where(sa.or_(Variable.workspace_id == workspace_id, is_global))
    )
    return sorted(
        db.session.scalars(query), key=lambda variable: folded(pick(variable.label, language.preferred()))
    )


def active_by_key(workspace_id: uuid.UUID) -> dict[str, DocumentVariable]:
    """Return the variables that are switched on, by key. The workspace's own replace global ones."""
    active = [variable for variable in listing(workspace_id) if variable.active]
    own_keys = {variable.key for variable in active if variable.workspace_id == workspace_id}
    return {
        variable.key: as_document_variable(variable)
        for variable in active
        if variable.workspace_id == workspace_id or variable.key not in own_keys
    }


def as_document_variable(variable: Variable) -> DocumentVariable:
    """Return the row as a document holds it. A variable with no default starts out as required."""
    return DocumentVariable.model_validate(
        {name: getattr(variable, name) for name in _DEFINED} | {"required": variable.usual is None}
    )


def with_out_of_date_translations(workspace_id: uuid.UUID, keys: Collection[str]) -> list[Variable]:
    """Return those of the workspace's own variables with these keys that have a translation to check."""
    return [
        variable
        for variable in listing(workspace_id)
        if variable.workspace_id == workspace_id
        and variable.active
        and variable.key in keys
        and variable_translations.is_out_of_date(variable)
    ]


def by_id(access: Access, variable_id: uuid.UUID) -> Variable:
    """Return one of the workspace's own variables, or raise `NotFound`."""
    query = sa.select(Variable).filter_by(id=variable_id, workspace_id=access.workspace.id, deleted_at=None)
    return found(db.session.scalar(query))


def key_for(label: str, taken: Sequence[str] = ()) -> str:
    """Make a key from a label. It begins with a letter, and is not in `taken`."""
    stem = free_slug(label, (), "value").lstrip("0123456789-") or "value"
    return free_slug(stem, (key.replace("_", "-") for key in taken), "value").replace("-", "_")


def parse_variable(**settings: Any) -> DocumentVariable:
    """Validate a variable's settings, or raise `Invalid` for the first that is wrong."""
    try:
        return DocumentVariable.model_validate(settings)
    except pydantic.ValidationError as refusal:
        error = refusal.errors()[0]
        raise Invalid.at(str(error["loc"][0]) if error["loc"] else "columns", explain(error)) from None


def save(
    access: Access,
    variable: Variable | None,
    use: DocumentVariable,
    *,
    active: bool = True,
    confirmed: Collection[str] = (),
) -> Variable:
    """Change a variable, or with None add one.

    Published documents keep their copy of it. Only a new default reaches them. `confirmed` is as for
    `variable_translations.revise`.
    """
    tenancy.lock_tenant()
    others = [
        other
        for other in listing(access.workspace.id)
        if other.workspace_id == access.workspace.id and other is not variable
    ]
    if active and any(other.active and other.key == use.key for other in others):
        raise Invalid.at("key", Message("Another variable here has that key."))
    if len(others) >= MOST_VARIABLES:
        raise Invalid.at(
            "label", Message("You cannot add more here. The limit is %(limit)s.", limit=MOST_VARIABLES)
        )
    if variable:
        use = variable_translations.revise(variable, use, confirmed)
    else:
        written_in = language.current() if isinstance(use.label, str) else None
        variable = Variable(workspace_id=access.workspace.id, language=written_in)
    copy_to_row(variable, use)
    variable.active = active
    store(variable)
    return variable


def copy_to_row(variable: Variable, use: DocumentVariable) -> None:
    """Copy a variable's definition onto its database row."""
    for name, value in use.model_dump(mode="json", include=set(_DEFINED)).items():
        setattr(variable, name, value)


def _restore(access: Access, variable_id: uuid.UUID) -> None:
    """Bring a variable back from the trash. It comes back switched off if its key has been taken since."""
    tenancy.lock_tenant()
    variable = db.session.get_one(Variable, variable_id)
    taken = {
        other.key
        for other in listing(access.workspace.id)
        if other.active and other.workspace_id == access.workspace.id
    }
    variable.active, variable.deleted_at = variable.active and variable.key not in taken, None


TRASH_KIND = trash.TrashKind(
    Variable, Message("Variable"), "braces", MANAGE_VARIABLES, lambda variable: variable.label, None, _restore
)
"""How the trash lists and restores a variable."""
