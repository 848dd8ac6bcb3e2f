"""The document editor's routes: open, save and preview a document, and edit its conditions and images.

The editor's script keeps the document's tree in the browser, and sends all of it after each change.
"""

import uuid
from typing import Any

from flask import Blueprint, Response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from htmx_flask import request

from tenant_app.builder import condition_editor
from tenant_app.builder.panel_post import PanelPost
from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.web import api
from tenant_app.definition import plain_language
from tenant_app.definition.expressions import conditions
from tenant_app.definition.faults import Unreadable
from tenant_app.documents import (
    catalog,
    document_checks,
    document_drafts,
    document_images,
    document_merging,
    document_tree,
    editor_chips,
    variable_kinds,
)
from tenant_app.documents.document_tree import DocumentContent
from tenant_app.documents.models import Document
from tenant_app.documents.pdfs import print_requests
from tenant_app.documents.permissions import DESIGN, USE_DOCUMENTS
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.recordkeeping.versioning import version_history

ONE = "/<uuid:document_id>"

blueprint = Blueprint("editor", __name__, url_prefix=f"{WORKSPACE_PAGES}/documents")
blueprint.context_processor(
    lambda: {"condition_editor": condition_editor, "conditions": conditions, "contents": document_tree}
)


def _editor_state(document: Document, content: DocumentContent) -> dict[str, Any]:
    """Return what the script cannot work out: the revision, chips, faults, and conditions in words."""
    definition, first_faults = variable_kinds.as_definition(content.variables), dict[str, str]()
    for fault in document_checks.find_faults(content):
        first_faults.setdefault(fault.field or "", str(fault.message))
    return {
        "revision": document.revision,
        "chips": [chip._asdict() for chip in editor_chips.offered(access(), content)],
        "faults": first_faults,
        "conditions": {
            block.id: plain_language.condition(block.show_when, definition, language.preferred())
            for block in content.blocks
            if block.show_when
        },
    }


@blueprint.get(f"{ONE}/edit")
@requires(DESIGN)
def edit(document_id: uuid.UUID) -> ResponseReturnValue:
    content = document_drafts.latest(document := catalog.for_editing(access(), document_id))
    return render_template(
        "documents/edit.html",
        document=document,
        content=content,
        start=_editor_state(document, content) | {"content": document_merging.editor_tree(content)},
    )


@blueprint.post(f"{ONE}/edit")
@requires(DESIGN)
def save(document_id: uuid.UUID) -> ResponseReturnValue:
    """Save the posted tree.

    The variables are taken from the stored draft, as the script may not change them.
    """
    document = catalog.for_editing(access(), document_id)
    content = document_tree.parse(api.json_body()).but(variables=document_drafts.latest(document).variables)
    # No revision is -1, so a change that names none is refused as stale.
    revision = request.headers.get("X-Revision", -1, int)
    return _editor_state(document, document_drafts.save(access(), document, content, revision))


@blueprint.get(f"{ONE}/edit/revision")
@requires(DESIGN)
def latest_revision(document_id: uuid.UUID) -> ResponseReturnValue:
    """Tell an open editor, which asks every few seconds, whether the draft has moved on."""
    return {"revision": catalog.for_editing(access(), document_id).revision}


@blueprint.post(f"{ONE}/edit/merge")
@requires(DESIGN)
def merge(document_id: uuid.UUID) -> ResponseReturnValue:
    """Merge the editor's tree, `mine`, with what others have saved since `base`. This saves nothing."""
    document, body = catalog.for_editing(access(), document_id), api.json_body() or {}
    base, mine = (document_tree.parse_stored(body.get(name)) for name in ("base", "mine"))
    theirs, editor = document_drafts.latest(document), version_history.newest(document).edited_by
    merged = document_merging.merge(base, mine, theirs)
    notice = (
        gettext("%(name)s is also editing this document. Their changes are shown.", name=editor.display_name)
        if editor and editor.id != access().user.id
        else gettext("Your changes from another tab are shown.")
    )
    return _editor_state(document, theirs) | merged._asdict() | {"notice": notice}


@blueprint.route(f"{ONE}/edit/<block_id>/condition", methods=["GET", "POST"])
@requires(DESIGN)
def condition(document_id: uuid.UUID, block_id: str) -> ResponseReturnValue:
    """Edit when a block is shown, with the form builder's condition editor over the document's variables.

    A post from HTMX saves nothing, and only redraws the editor.
    """
    content = document_drafts.latest(document := catalog.for_editing(access(), document_id))
    tree = content.to_json()
    block = found(next((candidate for candidate in tree["blocks"] if candidate["id"] == block_id), None))
    available = document_drafts.available_variables(access(), content)
    definition = variable_kinds.as_definition(
        available[key] for key in dict.fromkeys([*content.uses, *available])
    )
    context = {"document": document, "definition": definition}
    if request.method != "POST":
        return render_template("documents/condition.html", **context, condition=block.get("show_when"))
    block["show_when"] = condition_editor.read_group(
        PanelPost(request.form, definition, language.preferred()), "when"
    )
    if request.htmx:
        return render_template("documents/_condition.html", **context, condition=block["show_when"])
    document_drafts.save(access(), document, document_tree.parse(tree))
    return redirect(url_for(".edit", document_id=document_id, _anchor=f"block-{block_id}"))


@blueprint.route(f"{ONE}/preview", methods=["GET", "POST"])
@requires(DESIGN)
def preview(document_id: uuid.UUID) -> ResponseReturnValue:
    """Show the preview page. As it loads, it posts here to ask for a PDF with sample values."""
    document = catalog.for_editing(access(), document_id)
    if request.method != "POST":
        return render_template("documents/preview.html", document=document)
    content = document_drafts.with_current_variables(access(), document_drafts.latest(document))
    return render_template("documents/_print.html", job=print_requests.request_preview(access(), content))


@blueprint.post("/images")
@requires(DESIGN)
def add_image() -> ResponseReturnValue:
    """Store an uploaded image, and answer with its digest."""
    try:
        return {
            "stored": document_images.save_upload(
                file.read() if (file := request.files.get("image")) else b""
            )
        }
    except Unreadable as why:
        raise Invalid.at("image", why.message) from None


@blueprint.get("/images/<digest>")
@requires(USE_DOCUMENTS)
def image(digest: str) -> ResponseReturnValue:
    content = found(document_images.read_stored(digest))
    return Response(
        # The address holds the digest of the content, so the image behind it never changes.
        content,
        mimetype=document_images.media_type(content),
        headers={"Cache-Control": "private, max-age=31536000"},
    )
