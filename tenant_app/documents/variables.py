"""The variables that people define: global ones, and a workspace's own, which come first."""

import uuid
from collections.abc import Sequence
from typing import Any

import pydantic
import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.database import db, store
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.scope import SYSTEM_TENANT
from tenant_app.core.slugs import free_slug
from tenant_app.definition.faults import explain
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, pick
from tenant_app.documents.kinds import Use
from tenant_app.documents.models import Variable
from tenant_app.documents.permissions import MANAGE_VARIABLES
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access
from tenant_app.trash import trash

MOST = 300

_DEFINED = ("key", "kind", "label", "description", "format", "columns", "usual", "sample")


def listing(workspace_id: uuid.UUID) -> list[Variable]:
    """Its own, on or off, and the global ones that are on."""
    everyones = sa.and_(Variable.tenant_id == SYSTEM_TENANT, Variable.active)
    query = (
        sa.select(Variable)
        .filter_by(deleted_at=None)
        .where(sa.or_(Variable.workspace_id == workspace_id, everyones))
    )
    return sorted(db.session.scalars(query), key=lambda one: folded(pick(one.label, language.wanted())))


def in_force(workspace_id: uuid.UUID) -> dict[str, Use]:
    active = [one for one in listing(workspace_id) if one.active]
    own = {one.key for one in active if one.workspace_id == workspace_id}
    return {one.key: use_of(one) for one in active if one.workspace_id == workspace_id or one.key not in own}


def use_of(variable: Variable) -> Use:
    return Use.model_validate(
        {name: getattr(variable, name) for name in _DEFINED} | {"required": variable.usual is None}
    )


def by_id(access: Access, variable_id: uuid.UUID) -> Variable:
    """One of the workspace's own."""
    query = sa.select(Variable).filter_by(id=variable_id, workspace_id=access.workspace.id, deleted_at=None)
    return found(db.session.scalar(query))


def key_for(label: str, taken: Sequence[str] = ()) -> str:
    stem = free_slug(label, (), "value").lstrip("0123456789-") or "value"
    return free_slug(stem, (key.replace("_", "-") for key in taken), "value").replace("-", "_")


def defined(**settings: Any) -> Use:
    """Raises `Invalid`."""
    try:
        return Use.model_validate(settings)
    except pydantic.ValidationError as refusal:
        error = refusal.errors()[0]
        raise Invalid.at(str(error["loc"][0]) if error["loc"] else "columns", explain(error)) from None


def save(access: Access, variable: Variable | None, use: Use, *, active: bool = True) -> Variable:
    """Change one, or with None add one. Published documents keep it as it was, apart from its default."""
    organizations.lock_tenant()
    others = [
        one
        for one in listing(access.workspace.id)
        if one.workspace_id == access.workspace.id and one is not variable
    ]
    if active and any(one.active and one.key == use.key for one in others):
        raise Invalid.at("key", Message("Another variable here has that key."))
    if len(others) >= MOST:
        raise Invalid.at("label", Message("A workspace can have at most %(limit)s of these.", limit=MOST))
    variable = variable or Variable(workspace_id=access.workspace.id)
    fill_in(variable, use)
    variable.active = active
    store(variable)
    return variable


def fill_in(variable: Variable, use: Use) -> None:
    for name, value in use.model_dump(mode="json", include=set(_DEFINED)).items():
        setattr(variable, name, value)


def _restore(access: Access, variable_id: uuid.UUID) -> None:
    """Switched off, if its key has been taken since."""
    organizations.lock_tenant()
    variable = db.session.get_one(Variable, variable_id)
    taken = {
        one.key
        for one in listing(access.workspace.id)
        if one.active and one.workspace_id == access.workspace.id
    }
    variable.active, variable.deleted_at = variable.active and variable.key not in taken, None


trash.register(
    trash.Kind(
        Variable, Message("Variable"), "braces", MANAGE_VARIABLES, lambda one: one.label, None, _restore
    )
)
