"""A form that is rolled out stays one form: every location fills its live version, so results compare."""

import uuid

from tenant_app.core.database import store
from tenant_app.definition import schema
from tenant_app.documents import layouts
from tenant_app.documents.models import Layout
from tenant_app.forms import catalog, drafts, publishing, versions
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD, CREATE_FORMS
from tenant_app.rollout import giving
from tenant_app.rollout.giving import FormReach
from tenant_app.routines import planning, rollout, scheduling
from tenant_app.tenants import reach
from tenant_app.tenants.access import Access


def for_change(access: Access, form_id: uuid.UUID) -> Form:
    reach.require_head_office(access)
    return catalog.for_editing(access, form_id)


def spread(form: Form, wanted: FormReach) -> None:
    giving.spread(form, wanted)
    rollout.tell_locations()


def may_copy(access: Access, form: Form) -> bool:
    return giving.may_copy(access, form, CREATE_FORMS, BUILD)


def take_copy(access: Access, form: Form) -> Form:
    """The location's own form takes the place of the head office's, in its routines and print layout too."""
    giving.give_up(access, form, CREATE_FORMS, BUILD)
    copy = drafts.create(access, schema.stored(versions.to_fill(form).definition))
    copy.copy_of_id = form.id
    publishing.publish(access, copy)
    if layout := layouts.of(form):
        store(Layout(form_id=copy.id, document_id=layout.document_id, attached=layout.attached))
    for routine in [one for one in scheduling.listing(access) if one.form_id == form.id]:
        schedule = scheduling.Schedule.of(routine)
        if not routine.source_id:
            scheduling.discard(routine)
        # Not saved as a new one, which is refused if its person has left since.
        successor = scheduling.unsaved(access.workspace, schedule)
        successor.workspace_id, successor.form_id = access.workspace.id, copy.id
        store(successor)
        planning.plan(successor)
    rollout.follow(access.workspace)
    return copy
