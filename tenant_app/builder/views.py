"""The builder's page, and what concerns the whole form. Each change answers with out-of-band patches."""

import dataclasses
import uuid

from flask import redirect, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.builder import canvas, consequences, edits, library, panel
from tenant_app.builder.history import Direction, History
from tenant_app.builder.posted import Posted
from tenant_app.builder.workbench import Workbench, builder_blueprint
from tenant_app.core import inputs, language
from tenant_app.core.access import requires
from tenant_app.core.refusals import Invalid
from tenant_app.definition import checks, schema
from tenant_app.definition.text import pick
from tenant_app.forms import catalog, freezing, locks, publishing
from tenant_app.forms.permissions import BUILD, OVERRIDE_FREEZE
from tenant_app.tenants.guard import access

blueprint = builder_blueprint("builder", "edit")


@blueprint.get("")
@requires(BUILD)
def edit(form_id: uuid.UUID) -> ResponseReturnValue:
    bench = Workbench.visit(form_id)
    return bench.render(
        "builder/edit.html", cards=canvas.cards(bench.definition, language.wanted()), panel=bench.panel
    )


@blueprint.post("/select")
@requires(BUILD)
def select(form_id: uuid.UUID) -> ResponseReturnValue:
    """With no key, the form's own settings."""
    bench, key = Workbench.open(form_id), request.args.get("key")
    bench.select(key and edits.field_of(bench.definition, key).key)
    return bench.render(panel=bench.panel)


@blueprint.post("/settings")
@requires(BUILD)
def change_form(form_id: uuid.UUID) -> ResponseReturnValue:
    bench = Workbench.open(form_id)
    result = panel.apply(
        bench.definition, Posted(request.form, bench.definition, language.wanted()), schema.parse
    )
    bench.change(edits.with_purpose_defaults(bench.definition, result.part), typing_in=f"/{result.changed}")
    return bench.render(panel=dataclasses.replace(result, part=bench.definition), same_panel=True)


@blueprint.post("/undo", defaults={"direction": "undo"}, endpoint="undo")
@blueprint.post("/redo", defaults={"direction": "redo"}, endpoint="redo")
@requires(BUILD)
def travel(form_id: uuid.UUID, direction: Direction) -> ResponseReturnValue:
    bench = Workbench.open(form_id)
    bench.travel(direction)
    return bench.render(panel=bench.panel)


@blueprint.post("/library/<uuid:saved_id>/remove")
@requires(BUILD)
def remove_saved_field(form_id: uuid.UUID, saved_id: uuid.UUID) -> ResponseReturnValue:
    bench = Workbench.open(form_id)
    library.remove(access(), saved_id)
    return bench.render(library_changed=True)


@blueprint.post("/publish")
@requires(BUILD)
def publish(form_id: uuid.UUID) -> ResponseReturnValue:
    """Now, or with `at` at that time. With `later` and no time, it asks for one."""
    bench = Workbench.open(form_id)
    if faults := list(checks.unfinished(bench.definition)):
        return bench.render(dialog="faults", faults=faults)
    if "later" in request.args and "at" not in request.form:
        return bench.render(dialog="schedule", error=None)
    try:
        at = inputs.future_time("at", access().workspace.time_zone) if "at" in request.form else None
    except Invalid as refusal:
        return bench.render(dialog="schedule", error=refusal.message)
    if "retie" not in request.form and (retyings := consequences.retyings(bench.form, bench.definition)):
        return bench.render(dialog="ties", retyings=retyings)
    title = pick(bench.definition.title, language.wanted())
    if (count := consequences.newly_overdue(bench.form, bench.definition)) and not inputs.name_was_typed(
        title
    ):
        return bench.render(dialog="erasure", count=count)
    version = publishing.publish(access(), bench.form, at)
    bench.history = History.of(bench.editor, bench.form)
    return bench.render(dialog="published", version=version, panel=bench.panel)


@blueprint.post("/lock")
@requires(BUILD)
def renew_lock(form_id: uuid.UUID) -> ResponseReturnValue:
    locks.hold(access(), catalog.for_editing(access(), form_id))
    return "", 204


@blueprint.post("/lock/release")
@requires(BUILD)
def release_lock(form_id: uuid.UUID) -> ResponseReturnValue:
    locks.release(access(), catalog.for_editing(access(), form_id))
    return "", 204


@blueprint.post("/lock/take-over")
@requires(BUILD)
def take_over(form_id: uuid.UUID) -> ResponseReturnValue:
    locks.take_over(access(), catalog.for_editing(access(), form_id))
    return redirect(url_for(".edit", form_id=form_id))


@blueprint.post("/unfreeze")
@requires(OVERRIDE_FREEZE)
def unfreeze(form_id: uuid.UUID) -> ResponseReturnValue:
    freezing.override(access(), catalog.for_editing(access(), form_id))
    return redirect(url_for(".edit", form_id=form_id))
