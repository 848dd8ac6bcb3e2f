import uuid

from flask import Blueprint, Response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from tenant_app.accounts.sessions import actor
from tenant_app.core.access import requires, signed_in
from tenant_app.core.refusals import found
from tenant_app.exports import requesting
from tenant_app.exports.models import Bundle, Export
from tenant_app.privacy import bundles, dossiers, packing
from tenant_app.tenants.access import Access, reachable
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.permissions import ENTER

blueprint = Blueprint("bundles", __name__)
_PAGES = f"{WORKSPACE_PAGES}/privacy/exports"


@blueprint.app_template_global()
def own_organizations() -> list[Access]:
    """The user in one workspace of each."""
    open_ones = (
        one for one in reachable(actor()) if not one.tenant.is_system and not one.workspace.shut_because
    )
    return list({one.tenant.id: one for one in open_ones}.values())


def follow(export: Export) -> ResponseReturnValue:
    return redirect(url_for("bundles.show", workspace_id=export.workspace_id, export_id=export.id))


def _own(export_id: uuid.UUID) -> Export:
    export = requesting.by_id(access(), export_id)
    bundles.require(access(), found(export.bundle))
    return export


@blueprint.get("/account/data.json")
@signed_in
def account() -> Response:
    headers = {"Content-Disposition": 'attachment; filename="account.json"'}
    return Response(
        packing.as_json(dossiers.account(actor()), 2), mimetype="application/json", headers=headers
    )


@blueprint.post(_PAGES)
@requires(ENTER)
def own() -> ResponseReturnValue:
    return follow(bundles.request(access(), Bundle.OWN))


@blueprint.get(f"{_PAGES}/<uuid:export_id>")
@requires(ENTER)
def show(export_id: uuid.UUID) -> ResponseReturnValue:
    export = _own(export_id)
    return render_template("privacy/bundle.html", export=export, progress=requesting.progress(export))


@blueprint.get(f"{_PAGES}/<uuid:export_id>/file")
@requires(ENTER)
def file(export_id: uuid.UUID) -> ResponseReturnValue:
    return requesting.download(access(), _own(export_id))
