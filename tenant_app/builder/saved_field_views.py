"""The page on which a saved field is edited, with the inputs of the builder's settings panel.

Nothing is stored until Save. Until then the page carries the field as it stands, in its input `edited`, and
posts itself through HTMX to be redrawn when a choice or a button changes which inputs it needs.
"""

import dataclasses
import uuid
from typing import Any

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from htmx_flask import request

from tenant_app.builder import saved_fields, scale_conversion, settings_panel, translation_inputs
from tenant_app.builder.models import SavedField
from tenant_app.builder.panel_post import PanelPost
from tenant_app.builder.settings_panel import SettingsPanel
from tenant_app.builder.workbench import builder_blueprint
from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Refusal
from tenant_app.definition import schema, strict_json, translations
from tenant_app.definition.controls import controls_of
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Field
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import pick
from tenant_app.forms import catalog
from tenant_app.forms.permissions import BUILD
from tenant_app.organizations.tenants.guard import access

blueprint = builder_blueprint("saved_fields", "saved-fields")

_ABOUT_OTHER_FIELDS = ("condition", "formula", "section")
"""The kinds of control that name other fields of a form, and so are left out here."""
_CHANGED_MEANWHILE = Message(
    "Someone changed this saved field while you were editing it. Save again to replace their changes."
)


@blueprint.route("/<uuid:saved_id>", methods=["GET", "POST"])
@requires(BUILD)
def edit(form_id: uuid.UUID, saved_id: uuid.UUID) -> ResponseReturnValue:
    """Show, redraw or save the field. The form is only the one to whose builder the page leads back."""
    form, saved = catalog.for_editing(access(), form_id), saved_fields.for_editing(access(), saved_id)
    definition = _as_form(saved, _posted_json() if request.method == "POST" else saved.definition)
    language.show_texts_in(definition.own_language)
    panel, problems = SettingsPanel(definition.fields[0]), []
    version = request.form.get("version", saved.row_version, int)
    if request.method == "POST":
        definition, panel = _apply_post(definition)
    if request.method == "POST" and not request.htmx:
        problems = _problems(panel)
        if not problems and version != saved.row_version:
            version, problems = saved.row_version, [_CHANGED_MEANWHILE]
        if not problems:
            saved.definition = schema.field_to_json(panel.part)
            flash(gettext("Saved."))
            return redirect(url_for("builder.edit", form_id=form_id))
    page = render_template(
        "builder/_saved_field.html" if request.htmx else "builder/saved_field.html",
        form=form,
        definition=definition,
        panel=panel,
        edited=schema.field_to_json(panel.part),
        left_out=_ABOUT_OTHER_FIELDS,
        version=version,
        problems=problems,
    )
    return page, 422 if problems else 200


def _posted_json() -> Any:
    try:
        return strict_json.loads(request.form.get("edited", ""))
    except Unreadable:
        raise Refusal from None


def _as_form(saved: SavedField, field: Any) -> Definition:
    """Return a form that has only this field, which is what the panel's inputs and readers work on."""
    own_language = saved.language or access().tenant.language
    return schema.parse({"format": 1, "title": "", "language": own_language, "fields": [field]})


def _apply_post(before: Definition) -> tuple[Definition, SettingsPanel[Field]]:
    """Return the form with the posted settings and translations, and the panel that shows the outcome."""
    [field] = before.fields
    posted = PanelPost(request.form, before, language.preferred(), field.key)
    stored = field.model_dump(mode="json")
    kept = {
        name: stored[name]
        for name, control in controls_of(field).items()
        if control.kind in _ABOUT_OTHER_FIELDS
    }
    panel = settings_panel.apply(field, posted, lambda settings: schema.parse_field(settings | kept))
    after, notes = scale_conversion.apply(field, panel.part, posted)
    after, errors = translation_inputs.apply(request.form, before, after)
    after = translations.revise(before, after)
    return after, dataclasses.replace(
        panel, part=after.fields[0], notes=notes, errors={**panel.errors, **errors}
    )


def _problems(panel: SettingsPanel[Field]) -> list[Message]:
    """Return what keeps the field from being saved. Every form that took it would inherit these faults."""
    if panel.errors:
        return [Message("Nothing was saved. Correct what is marked below.")]
    unlabelled = [] if pick(panel.part.label).strip() else [Message("This field needs a label.")]
    return [*unlabelled, *panel.part.faults()]
