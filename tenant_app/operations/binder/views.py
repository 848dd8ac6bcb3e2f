"""Serves the page where a manager chooses the days and forms for an inspector's binder, and requests it."""

import datetime as dt

import pydantic
from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.binder import orders
from tenant_app.binder.orders import Order
from tenant_app.core.access import requires
from tenant_app.core.database import now
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import explain, path_of
from tenant_app.exports.views import status_of
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("binder", __name__, url_prefix=f"{WORKSPACE_PAGES}/binder")

USUAL = dt.timedelta(days=29)


def _is_ticked_by_default(form: Form) -> bool:
    """Return whether a form is a checklist whose results are not restricted to certain roles."""
    definition = orders.definition_of(form)
    return definition is not None and definition.purpose == "checklist" and not form.read_audience


@blueprint.get("")
@requires(READ_RESULTS)
def page() -> ResponseReturnValue:
    today, forms = access().workspace.business_day(now()), orders.offered(access())
    logs = {form.id for form in forms if _is_ticked_by_default(form)}
    titles = orders.titles(access(), forms)
    return render_template(
        "binder/page.html", forms=forms, titles=titles, logs=logs, since=today - USUAL, until=today
    )


@blueprint.post("")
@requires(READ_RESULTS)
def begin() -> ResponseReturnValue:
    return status_of(orders.place(access(), _posted_order()))


def _posted_order() -> Order:
    posted = {
        "from": request.form.get("from"),
        "to": request.form.get("to"),
        "form_ids": request.form.getlist("form_ids"),
    }
    try:
        return Order.model_validate(posted)
    except pydantic.ValidationError as refusal:
        error = refusal.errors()[0]
        raise Invalid.at(path_of(error), explain(error)) from None
