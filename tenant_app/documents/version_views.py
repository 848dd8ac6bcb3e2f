"""Pages for a document's versions: publish, restore and archive them, and copy or delete the document."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.definition.text import single_line
from tenant_app.documents import catalog, document_checks, document_drafts, document_tree, variables
from tenant_app.documents.document_drafts import LIFECYCLE
from tenant_app.documents.models import Document, DocumentVersion
from tenant_app.documents.permissions import CREATE_DOCUMENTS, DELETE_DOCUMENTS, DESIGN
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.recordkeeping.trash import trash
from tenant_app.recordkeeping.versioning import change_notes, version_history

blueprint = Blueprint(
    "document_versions", __name__, url_prefix=f"{WORKSPACE_PAGES}/documents/<uuid:document_id>"
)


def _version(document: Document, version_id: uuid.UUID) -> DocumentVersion:
    history = version_history.history(document)
    return found(next((version for version in history if version.id == version_id), None))


def _page(document: Document, errors: dict[str, list[Message]]) -> ResponseReturnValue:
    context = {
        "history": version_history.history(document),
        "errors": {name: messages[0] for name, messages in errors.items()},
    }
    return render_template("documents/versions.html", document=document, **context), 422 if errors else 200


def _back_with_notice(document: Document, notice: str) -> ResponseReturnValue:
    flash(notice)
    return redirect(url_for(".page", document_id=document.id))


@blueprint.get("/versions")
@requires(DESIGN)
def page(document_id: uuid.UUID) -> ResponseReturnValue:
    return _page(catalog.for_editing(access(), document_id), {})


@blueprint.route("/publish", methods=["GET", "POST"])
@requires(DESIGN)
def publish(document_id: uuid.UUID) -> ResponseReturnValue:
    """Show what is unfinished, or publish the draft at once or at the posted time."""
    document, error = catalog.for_editing(access(), document_id), None
    content = document_drafts.with_current_variables(access(), document_drafts.latest(document))
    unfinished = list(document_checks.find_faults(content))
    if request.method == "POST" and not unfinished:
        try:
            at = form_inputs.time_if_given("at", access().workspace.time_zone)
        except Invalid as refusal:
            error = refusal.message
        else:
            version = document_drafts.publish(
                access(), document, single_line(request.form.get("name", ""))[:120], at
            )
            change_notes.add(version, request.form.get("note", ""))
            return _back_with_notice(
                document,
                gettext("Version %(number)s is live", number=version.number)
                # A version gets its number only when it goes live.
                if version.number
                else gettext("Scheduled"),
            )
    out_of_date = variables.with_out_of_date_translations(access().workspace.id, content.uses)
    page = render_template(
        "documents/publish.html", document=document, faults=unfinished, error=error, out_of_date=out_of_date
    )
    return page, 422 if request.method == "POST" else 200


@blueprint.post("/versions/<uuid:version_id>/restore")
@requires(DESIGN)
def restore(document_id: uuid.UUID, version_id: uuid.UUID) -> ResponseReturnValue:
    """Make an earlier version the draft."""
    document = catalog.for_editing(access(), document_id)
    version = _version(document, version_id)
    document_drafts.save(access(), document, document_tree.parse_stored(version.definition))
    return redirect(url_for("editor.edit", document_id=document_id))


@blueprint.post("/versions/<uuid:version_id>/note")
@requires(DESIGN)
def save_note(document_id: uuid.UUID, version_id: uuid.UUID) -> ResponseReturnValue:
    """Write, correct or remove the note of what changed in a version."""
    document = catalog.for_editing(access(), document_id)
    _version(document, version_id).change_note = change_notes.cleaned(request.form.get("note", ""))
    return _back_with_notice(document, gettext("Saved."))


@blueprint.post("/versions/unschedule")
@requires(DESIGN)
def unschedule(document_id: uuid.UUID) -> ResponseReturnValue:
    """Cancel a scheduled publish."""
    LIFECYCLE.unschedule(document := catalog.for_editing(access(), document_id))
    return _back_with_notice(
        document, gettext("The scheduled version will not be published. Its changes are in the draft.")
    )


@blueprint.post("/versions/archive")
@requires(DESIGN)
def archive(document_id: uuid.UUID) -> ResponseReturnValue:
    """Archive the document at once, or at the posted time."""
    document = catalog.for_editing(access(), document_id)
    try:
        LIFECYCLE.archive(document, form_inputs.time_if_given("at", access().workspace.time_zone))
    except Invalid as refusal:
        return _page(document, refusal.errors)
    return _back_with_notice(document, gettext("Saved."))


@blueprint.post("/versions/archive/cancel")
@requires(DESIGN)
def keep_live(document_id: uuid.UUID) -> ResponseReturnValue:
    """Cancel a scheduled archiving."""
    document = catalog.for_editing(access(), document_id)
    document.keep_live()
    return _back_with_notice(document, gettext("Saved."))


@blueprint.post("/versions/copy")
@requires(CREATE_DOCUMENTS)
def copy(document_id: uuid.UUID) -> ResponseReturnValue:
    content = document_drafts.latest(catalog.for_editing(access(), document_id))
    with language.override(content.language):
        retitled = content.but(title=gettext("%(title)s (copy)", title=content.title[:180]))
    return redirect(url_for("editor.edit", document_id=document_drafts.create(access(), retitled).id))


@blueprint.post("/versions/delete")
@requires(DELETE_DOCUMENTS)
def delete(document_id: uuid.UUID) -> ResponseReturnValue:
    trash.discard(catalog.for_editing(access(), document_id))
    flash(gettext("Moved to the trash."))
    return redirect(url_for("documents.index"))
