"""Gives a head office form to locations, and lets a location replace it with its own copy.

A form that is rolled out stays one form. Every location fills its live version, so their results can be
compared.
"""

import uuid

from tenant_app.core.database import now, store
from tenant_app.core.refusals import Conflict
from tenant_app.definition import schema
from tenant_app.definition.messages import Message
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

_BEGUN = Message(
    "Someone has started this form for a task, and could not finish it on a copy. "
    "Take the copy once they have submitted it."
)


def for_change(access: Access, form_id: uuid.UUID) -> Form:
    """Load a form to change its rollout, which only the head office may do."""
    reach.require_head_office(access)
    return catalog.for_editing(access, form_id)


def spread(form: Form, wanted: FormReach) -> None:
    """Set which locations have a form, and update their routines to match."""
    giving.spread(form, wanted)
    rollout.tell_locations()


def may_copy(access: Access, form: Form) -> bool:
    return giving.may_copy(access, form, CREATE_FORMS, BUILD)


def take_copy(access: Access, form: Form) -> Form:
    """Replace a head office form with the location's own published copy.

    The copy takes over the form's routines and print layout. Raise `Conflict` if someone is partway through
    the form for an open task.
    """
    # A submit locks its task and then its form, so this takes them in the same order.
    routines = [routine for routine in scheduling.listing(access) if routine.form_id == form.id]
    tasks = [task for routine in routines for task in planning.open_tasks(routine)]
    giving.give_up(access, form, CREATE_FORMS, BUILD)
    if any(shared and not shared.submitted_at for shared in map(planning.shared_for, tasks)):
        raise Conflict(_BEGUN)
    copy = drafts.create(access, schema.stored(versions.to_fill(form).definition))
    copy.copy_of_id = form.id
    publishing.publish(access, copy)
    if layout := layouts.of(form):
        store(Layout(form_id=copy.id, document_id=layout.document_id, attached=layout.attached))
    for routine in routines:
        schedule = scheduling.Schedule.of(routine)
        # A routine that follows the head office's is removed by the last step, with the other followers.
        if not routine.source_id:
            scheduling.discard(routine)
        # `save` is not used, because it would refuse a routine whose person has left.
        successor = scheduling.unsaved(access.workspace, schedule)
        successor.workspace_id, successor.form_id = access.workspace.id, copy.id
        store(successor)
        # Planning makes no task whose time has passed, so one that is overdue changes hands instead.
        for task in tasks:
            if task.routine_id == routine.id and task.due_at <= now():
                task.routine_id, task.form_id = successor.id, copy.id
        planning.plan(successor)
    rollout.follow(access.workspace)
    return copy
