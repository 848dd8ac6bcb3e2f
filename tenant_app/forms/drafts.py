"""A form's next version, while it is being written. The published one stays live meanwhile."""

import sqlalchemy as sa

from tenant_app.core.database import db, now, store
from tenant_app.core.slugs import free_slug
from tenant_app.definition import schema
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import pick
from tenant_app.forms.catalog import IN_HEAD_OFFICE
from tenant_app.forms.models import Form, FormVersion
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access


def create(access: Access, definition: Definition) -> Form:
    organizations.lock_tenant()
    slug = free_slug(pick(definition.title), _taken_slugs(access), "form")
    form = Form(workspace_id=access.workspace.id, slug=slug, title=definition.title)
    store(form)
    save(access, form, definition)
    return form


def _taken_slugs(access: Access) -> list[str]:
    """A head-office form is filled at every location, so its slug must differ from theirs too."""
    query = sa.select(Form.slug)
    if not access.workspace.is_head_office:
        query = query.where(sa.or_(Form.workspace_id == access.workspace.id, IN_HEAD_OFFICE))
    return list(db.session.scalars(query))


def latest(form: Form) -> Definition:
    """What an editor starts from: the draft, else the published version."""
    version = form.draft or form.published
    assert version, "a form is created with a draft, which only publishing replaces"
    return schema.stored(version.definition)


def save(access: Access, form: Form, definition: Definition) -> None:
    """A draft that has become the same as the published version is no draft, and goes."""
    document, draft = definition.to_json(), form.draft
    if not form.published:
        form.title = definition.title
    if form.published and form.published.definition == document:
        if draft:
            db.session.delete(draft)
    elif not draft:
        db.session.add(FormVersion(form_id=form.id, definition=document, edited_by_id=access.user.id))
    elif draft.definition != document:
        draft.definition, draft.edited_at, draft.edited_by_id = document, now(), access.user.id
    db.session.flush()
    db.session.expire(form, ["current_versions"])
