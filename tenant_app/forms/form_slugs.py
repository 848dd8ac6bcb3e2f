"""Choose and change a form's slug, the part of its URL that names it.

The slug follows the title until someone edits it, and is fixed from the first publish.
"""

import re

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.core.slugs import free_slug, is_slug
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Text, pick
from tenant_app.forms.catalog import IN_HEAD_OFFICE
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access


def _slugs_in_use(access: Access, but: Form | None) -> list[str]:
    """List the slugs that are in use, leaving out that of the form `but`.

    A head-office form is filled at every location, so its slug must differ from theirs too.
    """
    # The unique constraint covers one workspace only, so this lock is what stops a race across them.
    tenancy.lock_tenant()
    query = sa.select(Form.slug).where(Form.id != but.id) if but else sa.select(Form.slug)
    if not access.workspace.is_head_office:
        query = query.where(sa.or_(Form.workspace_id == access.workspace.id, IN_HEAD_OFFICE))
    return list(db.session.scalars(query))


def suggest(access: Access, title: Text, form: Form | None = None) -> str:
    """Return a free slug made from the title. A `form` that is being renamed may keep its own."""
    return free_slug(pick(title), _slugs_in_use(access, form), "form")


def follows_title(form: Form) -> bool:
    """Return whether the slug is still the one made from the title, perhaps with a number added."""
    return bool(re.fullmatch(rf"{free_slug(pick(form.title), (), 'form')}(-\d+)?", form.slug))


def change(access: Access, form: Form, slug: str) -> None:
    """Set the slug. Raise if it is malformed or taken, or if the form has ever been published."""
    if form.first_published_at:
        raise Conflict(
            Message("The web address cannot change after a form is published, so links keep working.")
        )
    if not is_slug(slug):
        raise Invalid.at("slug", Message("Use lowercase letters and numbers, with one hyphen between words."))
    if slug in _slugs_in_use(access, form):
        raise Invalid.at(
            "slug",
            Message(
                "Another form already has that address. That form may be in the trash. Choose a different "
                "address."
            ),
        )
    form.slug = slug
