"""Open a form in the builder for one request: take its edit lock, save its draft and render the changes."""

import uuid
from dataclasses import dataclass, field
from typing import Any, Self

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from htmx_flask import request

from tenant_app.builder import canvas, condition_editor, definition_edits, saved_fields, translation_inputs
from tenant_app.builder.settings_panel import SettingsPanel
from tenant_app.builder.undo_history import Direction, UndoHistory
from tenant_app.core import language
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Refusal
from tenant_app.core.web import error_pages
from tenant_app.definition import (
    assistant_tools,
    audiences,
    fields,
    plain_language,
    record_ties,
    translations,
)
from tenant_app.definition.expressions import conditions
from tenant_app.definition.fields.table import column_types
from tenant_app.definition.publish_checks import advice
from tenant_app.definition.purposes import PURPOSES
from tenant_app.definition.schema import Definition
from tenant_app.forms import catalog, drafts, edit_locks, question_freeze, versions
from tenant_app.forms.models import EditLock, Form
from tenant_app.forms.permissions import OVERRIDE_FREEZE
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access

_FOR_TEMPLATES = {
    "advice": advice,
    "audiences": audiences,
    "condition_editor": condition_editor,
    "conditions": conditions,
    "describing": plain_language,
    "can_become": definition_edits.can_become,
    "library": saved_fields,
    "palette": fields.palette,
    "translation_inputs": translation_inputs,
    "ties": record_ties,
    "offered_tools": assistant_tools.offered,
    "newest": versions.newest,
    "column_types": column_types,
    "FIELD_TYPES": fields.FIELD_TYPES,
    "OVERRIDE_FREEZE": OVERRIDE_FREEZE,
    "PURPOSES": PURPOSES,
}


def builder_blueprint(name: str, path: str) -> Blueprint:
    """Make a blueprint under a form's address, with the builder's template helpers and error dialogs."""
    blueprint = Blueprint(name, __name__, url_prefix=f"{WORKSPACE_PAGES}/forms/<uuid:form_id>/{path}")
    blueprint.context_processor(lambda: _FOR_TEMPLATES)
    for refusal in (edit_locks.EditLocked, drafts.StaleEdit, question_freeze.FormFrozen):
        blueprint.register_error_handler(refusal, _explain_in_a_dialog)
    return blueprint


def _explain_in_a_dialog(refusal: Refusal) -> ResponseReturnValue:
    """Say why an edit was refused: in a dialog for an HTMX request, and otherwise on an error page."""
    if not request.htmx:
        return error_pages.respond(refusal)
    db.session.rollback()
    form_id = (request.view_args or {})["form_id"]
    return render_template("builder/_refused.html", refusal=refusal, form_id=form_id), refusal.status


def _is_on_translate_tab() -> bool:
    page: str = request.headers.get("HX-Current-URL", "")
    return page.partition("?")[0].endswith("/translate")


@dataclass
class Workbench:
    """A form that is open in the builder, with its edit lock, newest definition and undo history."""

    form: Form
    editor: EditLock
    """The edit lock, which also remembers the selected field and the collapsed sections."""
    definition: Definition
    history: UndoHistory
    patches: list[canvas.CardPatch] = field(default_factory=list)
    """The cards to redraw after this request's change."""

    @classmethod
    def open(cls, form_id: uuid.UUID) -> Self:
        """Open the form to change it.

        Refuse if someone else holds its lock, or if the page is out of date.
        """
        form = catalog.for_editing(access(), form_id)
        editor = edit_locks.acquire(access(), form)
        drafts.refuse_if_stale(form, request.headers.get("X-Revision", type=int))
        return cls._of(form, editor)

    @classmethod
    def visit(cls, form_id: uuid.UUID) -> Self:
        """Open the form to show a page. Take its lock if that is free; otherwise the page is read-only."""
        form = catalog.for_editing(access(), form_id)
        return cls._of(form, edit_locks.held_by_another(access(), form) or edit_locks.acquire(access(), form))

    @classmethod
    def _of(cls, form: Form, editor: EditLock) -> Self:
        definition = drafts.latest_definition(form)
        # The builder edits the originals. Translations have a tab of their own.
        language.show_texts_in(definition.own_language)
        return cls(form, editor, definition, UndoHistory.of(editor, form))

    @property
    def is_ours(self) -> bool:
        """Tell whether the current user holds the edit lock."""
        return self.editor.holder_id == access().user.id

    @property
    def panel(self) -> SettingsPanel[Any]:
        """Return the settings panel for the selected field, or for the form if none is selected."""
        return SettingsPanel(self.definition.by_key.get(self.editor.selected or "", self.definition))

    def change(self, definition: Definition, typing_in: str | None = None, *, verbatim: bool = False) -> None:
        """Save `definition` as the draft, if it differs, and record the step for undo.

        `typing_in` names the setting that is being typed in. Successive changes to it are one step.
        `verbatim` is as for `drafts.save`.
        """
        if not verbatim:
            definition = translations.revise(self.definition, definition)
        if definition.to_json() != self.definition.to_json():
            self.history.record(typing_in)
            self._save_draft(definition)

    def travel(self, direction: Direction) -> None:
        """Undo or redo one step, if there is one."""
        revision = self.history.travel(direction)
        if revision is not None and (definition := drafts.at_revision(self.form, revision)):
            self._save_draft(definition)

    def _save_draft(self, definition: Definition) -> None:
        drafts.save(access(), self.form, definition, verbatim=True)
        self.history.keep(self.editor, self.form)
        self.patches = canvas.patches(self.definition, definition, language.preferred())
        self.definition = definition

    def select(self, key: str | None) -> None:
        """Select a field, or with None the form itself.

        The field's section is opened, so that it can be seen.
        """
        self.editor.selected, self.history.typing_in = key, None
        self.history.keep(self.editor, self.form)
        if section := self.definition.section_of.get(key or ""):
            self.editor.collapsed = [other for other in self.editor.collapsed if other != section.key]

    def render(self, template: str = "builder/_patches.html", **parts: Any) -> str:
        """Render a builder template. The default one holds the out-of-band swaps for what has changed."""
        if template == "builder/_patches.html" and _is_on_translate_tab():
            template = "builder/_translate_patches.html"
        return render_template(template, bench=self, form=self.form, definition=self.definition, **parts)
