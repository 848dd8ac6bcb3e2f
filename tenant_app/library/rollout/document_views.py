"""Serves the pages where the head office gives a document to locations, and a location copies it."""

import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.access import requires
from tenant_app.documents import catalog, drafting
from tenant_app.documents.models import Document
from tenant_app.documents.permissions import CREATE_DOCUMENTS, DESIGN
from tenant_app.rollout import giving
from tenant_app.rollout.giving import FormReach
from tenant_app.rollout.views import FormPlaces
from tenant_app.tenants import reach
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint(
    "document_rollout", __name__, url_prefix=f"{WORKSPACE_PAGES}/documents/<uuid:document_id>"
)


@blueprint.app_template_global()
def may_copy_document(document: Document) -> bool:
    return giving.may_copy(access(), document, CREATE_DOCUMENTS)


@blueprint.route("/rollout", methods=["GET", "POST"])
@requires(DESIGN)
def edit(document_id: uuid.UUID) -> ResponseReturnValue:
    """Choose which locations have a document."""
    reach.require_head_office(access())
    document = catalog.for_editing(access(), document_id)
    page = FormPlaces.showing(FormReach.of(document))
    page.may_copy.description = gettext("The copy takes its place there, and gets no later versions.")
    if page.validate_on_submit():
        giving.spread(document, FormReach(**page.wanted))
        flash(gettext("Saved."))
        return redirect(url_for(".edit", document_id=document_id))
    notes = dict.fromkeys(map(str, giving.copied_at(document)), gettext("Has its own copy"))
    return render_template("rollout/document.html", document=document, page=page, notes=notes), page.status


@blueprint.post("/own-copy")
@requires(CREATE_DOCUMENTS)
def take_copy(document_id: uuid.UUID) -> ResponseReturnValue:
    copy = _replace_with_copy(catalog.by_id(access(), document_id))
    return redirect(url_for("editor.edit", document_id=copy.id))


def _replace_with_copy(original: Document) -> Document:
    """Take this location off a document's rollout, and publish a copy for it."""
    giving.give_up(access(), original, CREATE_DOCUMENTS)
    copy = drafting.create(access(), catalog.live(original))
    copy.copy_of_id = original.id
    drafting.publish(access(), copy)
    return copy
