"""Look up the forms that a user may see, and decide who may fill, read or edit each.

A workspace has its own forms, and those that the head office has rolled out to it.
"""

import functools
import uuid

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from tenant_app.core.authorization import Permission
from tenant_app.core.db.database import db, prepared
from tenant_app.core.refusals import Forbidden, NotFound, found
from tenant_app.core.slugs import is_slug
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, pick
from tenant_app.forms import policy, versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.forms.permissions import BUILD, CREATE_FORMS, DELETE_FORMS, FILL, READ_RESULTS
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.folders import organize
from tenant_app.recordkeeping.trash import trash

TRASH_KIND = trash.TrashKind(Form, Message("Form"), "clipboard-list", DELETE_FORMS, lambda form: form.title)
"""How the trash lists and restores a form."""

IN_HEAD_OFFICE = Form.in_head_office()


def _sees_drafts(access: Access) -> bool:
    return any(map(access.holds, (BUILD, CREATE_FORMS, DELETE_FORMS)))


def _visible(access: Access) -> sa.Select[Form]:
    query = sa.select(Form).where(Form.seen_from(access.workspace.id, with_drafts=_sees_drafts(access)))
    return query.options(joinedload(Form.current_versions))


def list_with_withdrawn(access: Access, languages: Languages) -> list[Form]:
    """List the workspace's forms by title, with those the head office has withdrawn, whose results remain."""
    forms = db.session.scalars(_visible(access)).unique()
    return sorted(forms, key=lambda form: pick(form.title, languages).casefold())


def offered(access: Access, languages: Languages) -> list[Form]:
    """List the forms that the workspace has today, by title."""
    return [
        form for form in list_with_withdrawn(access, languages) if form.is_offered_in(access.workspace.id)
    ]


@functools.cache
def _by_id(with_drafts: bool, held: bool) -> sa.Select[Form]:
    """Build the query once, since nearly every request runs it."""
    seen = Form.seen_from(sa.bindparam("place", type_=sa.Uuid), with_drafts=with_drafts)
    query = sa.select(Form).where(Form.id == sa.bindparam("form"), seen)
    query = query.options(joinedload(Form.current_versions))
    return prepared(query.with_for_update(read=True, key_share=True, of=Form) if held else query)


def by_id(access: Access, form_id: uuid.UUID, *, held: bool = False) -> Form:
    """Return the form with this id, or raise `NotFound` if the user may not see it.

    `held` waits for any publish under way and holds off the next, so that the form's policy is the one in
    force.
    """
    forms = db.session.scalars(
        _by_id(_sees_drafts(access), held), {"form": form_id, "place": access.workspace.id}
    )
    return found(forms.unique().one_or_none())


def by_slug(access: Access, slug: str) -> Form:
    """Return the form with this slug, or raise `NotFound`.

    The workspace's own comes before the head office's.
    """
    if not is_slug(slug):
        raise NotFound
    own_first = _visible(access).order_by(Form.workspace_id != access.workspace.id)
    return found(db.session.scalars(own_first.where(Form.slug == slug)).unique().first())


def may_fill(access: Access, form: Form) -> bool:
    return access.can(FILL) and policy.audience_includes(form.fill_audience, access.roles)


def may_read(access: Access, form: Form) -> bool:
    """Return whether the user may read what others have submitted to the form."""
    return access.can(READ_RESULTS) and policy.audience_includes(form.read_audience, access.roles)


def for_reading(access: Access, form_id: uuid.UUID) -> Form:
    """Return the form, or raise `Forbidden` if the user may not read its submissions."""
    if not may_read(access, form := by_id(access, form_id)):
        raise Forbidden(Message("Your role does not allow you to read this form’s submissions."))
    return form


def fillable(access: Access, languages: Languages) -> list[Form]:
    """List the published forms that the user may fill in here, by title."""
    return [form for form in offered(access, languages) if form.published and may_fill(access, form)]


def version_to_fill(access: Access, form: Form, number: int | None = None) -> FormVersion:
    """Return the live version, or the one with this `number`.

    A form that the head office has withdrawn is like an archived one: only what was begun can be finished.
    """
    if number is None and not form.is_offered_in(access.workspace.id):
        raise versions.Unpublished(Message("The head office no longer offers this form here."))
    return versions.version_to_fill(form, number)


def may_edit(access: Access, form: Form) -> bool:
    """Return whether the user may edit the form. A location cannot edit the head office's."""
    return form.workspace_id == access.workspace.id and access.can(BUILD)


def for_editing(access: Access, form_id: uuid.UUID, permission: Permission = BUILD) -> Form:
    """Lock and return one of the workspace's own forms. Other edits, and submits, wait for the lock."""
    access.require(permission)
    query = sa.select(Form).filter_by(id=form_id, workspace_id=access.workspace.id, deleted_at=None)
    return found(db.session.scalar(query.with_for_update()))


FILEABLE_KIND = organize.FileableKind(
    "forms", Message("Forms"), "forms.index", by_id, lambda form: form.title
)
"""How forms are put in folders and given tags."""
