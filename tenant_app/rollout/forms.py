"""A form that is rolled out stays one form: every location fills its live version, so results compare."""

import uuid

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden
from tenant_app.definition import schema
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog, drafts, publishing, versions
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, CREATE_FORMS
from tenant_app.routines import rollout, scheduling
from tenant_app.tenants import reach
from tenant_app.tenants.access import Access


class FormReach(reach.Reach):
    may_copy: bool = False


def for_change(access: Access, form_id: uuid.UUID) -> Form:
    reach.require_head_office(access)
    return catalog.for_editing(access, form_id)


def spread(form: Form, wanted: FormReach) -> None:
    before = reach.reached_by(form) if form.first_published_at else set()
    wanted.apply_to(form)
    form.withdrawn_from = sorted({*form.withdrawn_from, *before} - reach.reached_by(form))
    rollout.tell_locations()


def copied_at(form: Form) -> set[uuid.UUID]:
    return set(
        db.session.scalars(sa.select(Form.workspace_id).filter_by(copy_of_id=form.id, deleted_at=None))
    )


def may_copy(access: Access, form: Form) -> bool:
    is_given = form.workspace_id != access.workspace.id and form.is_offered_in(access.workspace.id)
    return bool(
        is_given and form.may_copy and form.published and access.can(CREATE_FORMS) and access.can(BUILD)
    )


def take_copy(access: Access, form: Form) -> Form:
    """The location's own form takes the place of the head office's, in its routines too."""
    db.session.refresh(form, ["to_future", "exceptions", "withdrawn_from", "may_copy"], {"key_share": True})
    if not may_copy(access, form):
        raise Forbidden(Message("The head office does not allow a copy of this form."))
    copy = drafts.create(access, schema.stored(versions.to_fill(form).definition))
    copy.copy_of_id = form.id
    publishing.publish(access, copy)
    for routine in [one for one in scheduling.listing(access) if one.form_id == form.id]:
        schedule = scheduling.Schedule.of(routine)
        if not routine.source_id:
            scheduling.discard(routine)
        scheduling.save(access, copy, None, schedule)
    form.exceptions = sorted({*form.exceptions} ^ {access.workspace.id})
    form.withdrawn_from = sorted({*form.withdrawn_from, access.workspace.id})
    rollout.follow(access.workspace)
    return copy
