"""Every change answers with out-of-band patches for the parts of the page that it altered."""

import uuid
from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.builder import canvas, condition_editor, consequences, edits, panel
from tenant_app.builder.panel import Panel
from tenant_app.builder.posted import Posted
from tenant_app.core import inputs, language
from tenant_app.core.access import requires
from tenant_app.definition import checks, conditions, fields, schema
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import pick
from tenant_app.forms import catalog, drafts, publishing
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("builder", __name__, url_prefix=f"{WORKSPACE_PAGES}/forms/<uuid:form_id>/edit")
blueprint.context_processor(lambda: {"condition_editor": condition_editor, "conditions": conditions})


def _open(form_id: uuid.UUID) -> tuple[Form, Definition]:
    form = catalog.for_editing(access(), form_id)
    return form, drafts.latest(form)


def _show(form: Form, definition: Definition, **parts: Any) -> str:
    return render_template("builder/_patches.html", form=form, definition=definition, **parts)


def _save(form: Form, before: Definition, after: Definition, **parts: Any) -> str:
    drafts.save(access(), form, after)
    return _show(form, after, patches=canvas.patches(before, after), **parts)


@blueprint.get("")
@requires(BUILD)
def edit(form_id: uuid.UUID) -> ResponseReturnValue:
    form, definition = _open(form_id)
    return render_template(
        "builder/edit.html",
        form=form,
        definition=definition,
        palette=fields.palette(),
        cards=canvas.cards(definition),
        panel=Panel(definition),
    )


@blueprint.get("/settings")
@requires(BUILD)
def form_settings(form_id: uuid.UUID) -> ResponseReturnValue:
    form, definition = _open(form_id)
    return _show(form, definition, panel=Panel(definition))


@blueprint.post("/settings")
@requires(BUILD)
def change_form(form_id: uuid.UUID) -> ResponseReturnValue:
    form, definition = _open(form_id)
    result = panel.apply(definition, Posted(request.form, definition, language.wanted()), schema.parse)
    return _save(form, definition, result.part, panel=result, same_panel=True)


@blueprint.post("/fields")
@requires(BUILD)
def add_field(form_id: uuid.UUID) -> ResponseReturnValue:
    form, definition = _open(form_id)
    field = edits.new_field(definition, request.form.get("type", ""))
    changed = edits.place(definition, field, request.form.get("position", type=int))
    return _save(form, definition, changed, panel=Panel(field))


@blueprint.get("/fields/<key>")
@requires(BUILD)
def field_settings(form_id: uuid.UUID, key: str) -> ResponseReturnValue:
    form, definition = _open(form_id)
    return _show(form, definition, panel=Panel(edits.field_of(definition, key)))


@blueprint.post("/fields/<key>")
@requires(BUILD)
def change_field(form_id: uuid.UUID, key: str) -> ResponseReturnValue:
    form, definition = _open(form_id)
    posted = Posted(request.form, definition, language.wanted(), key)
    result = panel.apply(edits.field_of(definition, key), posted, schema.parse_field)
    return _save(form, definition, edits.replace(definition, result.part), panel=result, same_panel=True)


@blueprint.post("/fields/<key>/move")
@requires(BUILD)
def move_field(form_id: uuid.UUID, key: str) -> ResponseReturnValue:
    form, definition = _open(form_id)
    field = edits.field_of(definition, key)
    return _save(form, definition, edits.place(definition, field, request.form.get("position", type=int)))


@blueprint.post("/fields/<key>/delete")
@requires(BUILD)
def delete_field(form_id: uuid.UUID, key: str) -> ResponseReturnValue:
    form, definition = _open(form_id)
    field = edits.field_of(definition, key)
    if "confirmed" not in request.form:
        return _show(
            form, definition, dialog="delete", field=field, dependents=edits.dependents(definition, key)
        )
    changed = edits.remove(definition, key)
    return _save(form, definition, changed, panel=Panel(changed))


@blueprint.post("/publish")
@requires(BUILD)
def publish(form_id: uuid.UUID) -> ResponseReturnValue:
    form, definition = _open(form_id)
    if faults := list(checks.unfinished(definition)):
        return _show(form, definition, dialog="faults", faults=faults)
    title = pick(definition.title, language.wanted())
    if (count := consequences.newly_overdue(form, definition)) and not inputs.name_was_typed(title):
        return _show(form, definition, dialog="erasure", count=count)
    publishing.publish(access(), form)
    return _show(form, definition, dialog="published")
