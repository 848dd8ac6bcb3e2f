"""Serve the pages on which a user exports their own data, and downloads a ZIP export of theirs."""

import uuid

from flask import Blueprint, Response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from tenant_app.admin.privacy import data_exports, person_export, zip_writer
from tenant_app.core.authorization import requires, signed_in
from tenant_app.core.refusals import found
from tenant_app.organizations.accounts.sessions import actor
from tenant_app.organizations.tenants.access import Access, accessible_workspaces
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Bundle, Export

blueprint = Blueprint("bundles", __name__)
_PAGES = f"{WORKSPACE_PAGES}/privacy/exports"


@blueprint.app_template_global()
def own_organizations() -> list[Access]:
    """Return one `Access` for each organization that the user can enter."""
    enterable = (
        place
        for place in accessible_workspaces(actor())
        if not place.tenant.is_system and not place.workspace.suspension_reason
    )
    return list({place.tenant.id: place for place in enterable}.values())


def redirect_to_export(export: Export) -> ResponseReturnValue:
    """Redirect to the page that shows an export's progress."""
    return redirect(url_for("bundles.show", workspace_id=export.workspace_id, export_id=export.id))


def _own_export(export_id: uuid.UUID) -> Export:
    """Return one of the user's full exports, if they still have the right to it."""
    export = export_jobs.by_id(access(), export_id)
    data_exports.require(access(), found(export.bundle))
    return export


@blueprint.get("/account/data.json")
@signed_in
def account() -> Response:
    """Download the data of the user's account, which belongs to no organization."""
    headers = {"Content-Disposition": 'attachment; filename="account.json"'}
    return Response(
        zip_writer.as_json(person_export.account_data(actor()), 2),
        mimetype="application/json",
        headers=headers,
    )


@blueprint.post(_PAGES)
@requires(ENTER)
def own() -> ResponseReturnValue:
    """Start an export of all that this organization holds about the user."""
    return redirect_to_export(data_exports.request(access(), Bundle.OWN))


@blueprint.get(f"{_PAGES}/<uuid:export_id>")
@requires(ENTER)
def show(export_id: uuid.UUID) -> ResponseReturnValue:
    export = _own_export(export_id)
    return render_template("admin/privacy/bundle.html", export=export, progress=export_jobs.progress(export))


@blueprint.get(f"{_PAGES}/<uuid:export_id>/file")
@requires(ENTER)
def file(export_id: uuid.UUID) -> ResponseReturnValue:
    return export_jobs.download(access(), _own_export(export_id))
