"""Serves the API that requests an inspector's binder, a PDF of a location's logs."""

from flask import Blueprint

from tenant_app.binder import orders
from tenant_app.binder.orders import Order
from tenant_app.core.access import requires
from tenant_app.core.api import Data, Failure, operation
from tenant_app.exports.api import Export, shown
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.tenants.guard import WORKSPACE_API, access

blueprint = Blueprint("binder_api", __name__, url_prefix=WORKSPACE_API)


@blueprint.post("/binders")
@requires(READ_RESULTS)
@operation("Exports", HTTP_202=Data[Export], HTTP_429=Failure)
def begin_binder(json: Order) -> tuple[Data[Export], int]:
    """Have this workspace's logs printed as one PDF. Follow it as any other export."""
    return Data[Export](data=shown(orders.place(access(), json))), 202
