"""Serves the API that rolls forms and routines out to locations, and lets a location take its own copy."""

import uuid

from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Data, Failure, operation
from tenant_app.forms import api as forms_api
from tenant_app.forms import catalog
from tenant_app.forms.permissions import BUILD, CREATE_FORMS
from tenant_app.library.rollout import form_rollout
from tenant_app.library.rollout.versioned_rollout import FormReach
from tenant_app.operations.routines import routine_rollout, routine_setup
from tenant_app.operations.routines.permissions import SCHEDULE
from tenant_app.operations.routines.routine_rollout import RoutineReach
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access

blueprint = Blueprint("rollout_api", __name__, url_prefix=WORKSPACE_API)


@blueprint.put("/forms/<uuid:form_id>/rollout")
@requires(BUILD)
@operation("Rollout", HTTP_200=Data[FormReach])
def roll_form_out(form_id: uuid.UUID, json: FormReach) -> Data[FormReach]:
    """Choose which locations have one of the head office's forms."""
    form = form_rollout.load_for_change(access(), form_id)
    form_rollout.roll_out(form, json)
    return Data[FormReach](data=FormReach.of(form))


@blueprint.put("/routines/<uuid:routine_id>/rollout")
@requires(SCHEDULE)
@operation("Rollout", HTTP_200=Data[RoutineReach])
def roll_routine_out(routine_id: uuid.UUID, json: RoutineReach) -> Data[RoutineReach]:
    """Choose which locations run one of the head office's routines."""
    routine = routine_setup.by_id(access(), routine_id)
    routine_rollout.roll_out(access(), routine, json)
    return Data[RoutineReach](data=RoutineReach.of(routine))


@blueprint.post("/forms/<uuid:form_id>/own-copy")
@requires(CREATE_FORMS)
@operation("Rollout", HTTP_201=Data[forms_api.Form], HTTP_409=Failure)
def take_own_copy(form_id: uuid.UUID) -> tuple[Data[forms_api.Form], int]:
    """At a location, swap one of the head office's forms for a copy."""
    copy = form_rollout.take_copy(access(), catalog.by_id(access(), form_id))
    return Data[forms_api.Form](data=forms_api.summary(copy)), 201
