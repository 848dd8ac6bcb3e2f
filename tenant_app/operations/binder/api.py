"""Serves the API that requests an inspector's binder, a PDF of a location's logs."""

from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Data, Failure, operation
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.operations.binder import binder_requests
from tenant_app.operations.binder.binder_requests import Order
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.results.exports.api import Export, export_reply

blueprint = Blueprint("binder_api", __name__, url_prefix=WORKSPACE_API)


@blueprint.post("/binders")
@requires(READ_RESULTS)
@operation("Exports", HTTP_202=Data[Export], HTTP_429=Failure)
def begin_binder(json: Order) -> tuple[Data[Export], int]:
    """Have this workspace's logs printed as one PDF. Follow it as any other export."""
    return Data[Export](data=export_reply(binder_requests.request_binder(access(), json))), 202
