"""Serves the pages that list, add and edit routines, and the page of a location's opening hours."""

import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from htmx_flask import request

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.db.database import now
from tenant_app.core.refusals import Invalid
from tenant_app.definition.text import pick
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.operations.routines import (
    business_hours,
    occurrences,
    routine_names,
    routine_setup,
    schedule_text,
    task_planner,
)
from tenant_app.operations.routines.models import Routine
from tenant_app.operations.routines.page_forms import RoutineForm, parse_hours
from tenant_app.operations.routines.permissions import (
    CREATE_ROUTINES,
    DELETE_ROUTINES,
    READ_ROUTINES,
    SCHEDULE,
)
from tenant_app.operations.routines.routine_setup import Schedule
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("routines", __name__, url_prefix=f"{WORKSPACE_PAGES}/routines")
blueprint.add_app_template_global(schedule_text, "phrasing")  # type: ignore[arg-type]

SHOWN = 5
"""How many of its next occurrences a routine's page previews."""


@blueprint.get("")
@requires(READ_ROUTINES)
def index() -> ResponseReturnValue:
    workspace, open_hours = access().workspace, business_hours.for_workspace(access().workspace.id)
    rows = [
        (routine, occurrences.next_few(routine, workspace, open_hours, 1))
        for routine in routine_setup.workspace_routines(access())
    ]
    return render_template("operations/routines/index.html", rows=rows)


@blueprint.route("/new", methods=["GET", "POST"])
@requires(CREATE_ROUTINES)
def new() -> ResponseReturnValue:
    forms = [
        form
        for form in catalog.offered(access(), language.preferred())
        if task_planner.can_be_scheduled(form)
    ]
    return _page(None, forms, Schedule(rrule="FREQ=DAILY", due="opening"), request.args.get("form"))


@blueprint.route("/<uuid:routine_id>", methods=["GET", "POST"])
@requires(SCHEDULE)
def edit(routine_id: uuid.UUID) -> ResponseReturnValue:
    routine = routine_setup.by_id(access(), routine_id)
    return _page(routine, [routine.form], Schedule.of(routine), str(routine.form_id))


def _page(
    routine: Routine | None, forms: list[Form], present: Schedule, form_id: str | None
) -> ResponseReturnValue:
    """Show the form for a routine, or save it.

    HTMX posts the form after each change to preview the next occurrences. Those requests save nothing.
    """
    page, meant = RoutineForm.showing(access(), forms, present, form_id), None
    is_preview = bool(request.htmx)
    if request.method == "GET" or page.validate():
        with page.showing_refusals(role="who", user_id="who"):
            schedule = page.schedule(present)
            meant = routine_setup.build_unsaved(access().workspace, schedule)
            if request.method == "POST" and not is_preview:
                [form] = (offered for offered in forms if str(offered.id) == page.form_id.data)
                if routine or not _warns_of_same_name(page, form):
                    routine_setup.save(access(), form, routine, schedule)
                    flash(gettext("Saved."))
                    return redirect(url_for(".index"))
    coming = _next_occurrences(meant) if meant else []
    if is_preview:
        return render_template("operations/routines/_coming.html", form=page, meant=meant, coming=coming)
    return render_template(
        "operations/routines/edit.html", form=page, routine=routine, meant=meant, coming=coming
    ), page.status


def _warns_of_same_name(page: RoutineForm, form: Form) -> bool:
    """Warn if a routine here has the name that a new one would get, and return whether it did."""
    name = pick(form.title, language.preferred())
    message = routine_names.already_taken(access(), name)
    return message is not None and page.warns_of_same_name(name, message)


def _next_occurrences(routine: Routine) -> list[occurrences.Occurrence]:
    workspace = access().workspace
    return occurrences.next_few(routine, workspace, business_hours.for_workspace(workspace.id), SHOWN)


@blueprint.post("/<uuid:routine_id>/delete")
@requires(DELETE_ROUTINES)
def delete(routine_id: uuid.UUID) -> ResponseReturnValue:
    routine_setup.discard(routine_setup.by_id(access(), routine_id))
    flash(gettext("It is in the trash."))
    return redirect(url_for(".index"))


@blueprint.post("/<uuid:routine_id>/reset")
@requires(SCHEDULE)
def reset(routine_id: uuid.UUID) -> ResponseReturnValue:
    routine_setup.reset_to_head_office(routine_setup.by_id(access(), routine_id))
    flash(gettext("Saved."))
    return redirect(url_for(".index"))


@blueprint.route("/hours", methods=["GET", "POST"])
@requires(SCHEDULE)
def opening_hours() -> ResponseReturnValue:
    errors = {}
    if request.method == "POST":
        try:
            routine_setup.set_hours(access(), parse_hours(request.form))
        except Invalid as refusal:
            errors = refusal.errors
        else:
            flash(gettext("Saved."))
            return redirect(url_for(".opening_hours"))
    present, today = (
        business_hours.for_workspace(access().workspace.id),
        access().workspace.business_day(now()),
    )
    page = render_template(
        "operations/routines/hours.html",
        hours=present,
        usual=business_hours.DEFAULT_HOURS,
        today=today,
        errors=errors,
    )
    return page, 422 if errors else 200
