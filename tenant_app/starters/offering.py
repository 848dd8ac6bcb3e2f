"""Putting one of a workspace's own forms in the gallery. In the system tenant, that is the global library."""

import secrets

import sqlalchemy as sa

from tenant_app.core.database import db, store
from tenant_app.definition.messages import Message
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD
from tenant_app.routines import scheduling
from tenant_app.starters.models import Starter
from tenant_app.tenants.access import Access
from tenant_app.trash import trash

AFTER_THE_SHIPPED = 1000

trash.register(trash.Kind(Starter, Message("Starter"), "library", BUILD, lambda starter: starter.form.title))


def of(form: Form) -> Starter | None:
    """It may be in the trash."""
    return db.session.scalar(sa.select(Starter).filter_by(form_id=form.id))


def offer(access: Access, form: Form, category: str) -> Starter:
    """Takes a locked form. The gallery shows its live version, and suggests its first routine."""
    if not form.published:
        raise versions.Unpublished
    # The random end keeps it apart from every global starter, also those of a later release.
    slug = f"{form.slug[:60].rstrip('-')}-{secrets.token_hex(3)}"
    starter = of(form) or Starter(
        workspace_id=form.workspace_id, form_id=form.id, slug=slug, position=AFTER_THE_SHIPPED, shipped=""
    )
    starter.category, starter.deleted_at = category, None
    if routine := next((one for one in scheduling.listing(access) if one.form_id == form.id), None):
        particular = {"starts_on", "user_id", "paused"}
        starter.routine = scheduling.Schedule.of(routine).model_dump(mode="json", exclude=particular)
    store(starter)
    return starter
