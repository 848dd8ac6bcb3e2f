"""The forms that a workspace has: its own, and those that the head office has published."""

import uuid

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden, NotFound, found
from tenant_app.core.slugs import is_slug
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, pick
from tenant_app.forms import policy
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, FILL, READ_RESULTS
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Workspace, WorkspaceKind
from tenant_app.trash import trash

trash.register(trash.Kind(Form, Message("Form"), "clipboard-list", BUILD, lambda form: form.title))

IN_HEAD_OFFICE = Form.workspace_id.in_(
    sa.select(Workspace.id).where(Workspace.kind == WorkspaceKind.HEAD_OFFICE)
)


def _visible(access: Access) -> sa.Select[Form]:
    own = Form.workspace_id == access.workspace.id
    shared = sa.and_(sa.or_(own, IN_HEAD_OFFICE), Form.first_published_at.is_not(None))
    query = (
        sa.select(Form).filter_by(deleted_at=None).where(sa.or_(own, shared) if access.can(BUILD) else shared)
    )
    return query.options(joinedload(Form.current_versions))


def listing(access: Access, languages: Languages) -> list[Form]:
    forms = db.session.scalars(_visible(access)).unique()
    return sorted(forms, key=lambda form: pick(form.title, languages).casefold())


def by_id(access: Access, form_id: uuid.UUID) -> Form:
    return found(db.session.scalars(_visible(access).where(Form.id == form_id)).unique().first())


def by_slug(access: Access, slug: str) -> Form:
    if not is_slug(slug):
        raise NotFound
    own_first = _visible(access).order_by(Form.workspace_id != access.workspace.id)
    return found(db.session.scalars(own_first.where(Form.slug == slug)).unique().first())


def may_fill(access: Access, form: Form) -> bool:
    return access.can(FILL) and policy.admits(form.fill_audience, access.roles)


def may_read(access: Access, form: Form) -> bool:
    """Whether the user may read what others have submitted to it."""
    return access.can(READ_RESULTS) and policy.admits(form.read_audience, access.roles)


def for_reading(access: Access, form_id: uuid.UUID) -> Form:
    if not may_read(access, form := by_id(access, form_id)):
        raise Forbidden(Message("Your role may not read the submissions to this form."))
    return form


def fillable(access: Access, languages: Languages) -> list[Form]:
    return [form for form in listing(access, languages) if form.published and may_fill(access, form)]


def may_edit(access: Access, form: Form) -> bool:
    return form.workspace_id == access.workspace.id and access.can(BUILD)


def for_editing(access: Access, form_id: uuid.UUID) -> Form:
    """One of the workspace's own forms, locked so that edits, and submits during one, take turns."""
    access.require(BUILD)
    query = sa.select(Form).filter_by(id=form_id, workspace_id=access.workspace.id, deleted_at=None)
    return found(db.session.scalar(query.with_for_update()))
