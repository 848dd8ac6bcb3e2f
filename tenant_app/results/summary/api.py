"""Serves the API for a form's summary figures and its comparison of locations."""

import uuid

import pydantic
from flask import Blueprint, request

from tenant_app.core import language
from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Data, Query, operation
from tenant_app.forms import catalog
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.results.inbox.selection import Day, Selection
from tenant_app.results.summary import form_summary, location_comparison
from tenant_app.results.summary.form_summary import Summary
from tenant_app.results.summary.location_comparison import Comparison

blueprint = Blueprint("summary_api", __name__, url_prefix=WORKSPACE_API)


class SummaryDays(Query):
    """The range of business days to summarize."""

    since: Day | None = pydantic.Field(None, alias="from", description="By default, it covers 30 days.")
    until: Day | None = pydantic.Field(None, alias="to", description="By default, today.")


class Period(SummaryDays):
    """The range of business days to summarize, and optionally one location."""

    location: uuid.UUID | None = None


@blueprint.get("/forms/<uuid:form_id>/summary")
@requires(READ_RESULTS)
@operation("Inbox", HTTP_200=Data[Summary])
def read_summary(form_id: uuid.UUID, query: Period) -> Data[Summary]:
    """Read the figures behind a form's charts."""
    form = catalog.for_reading(access(), form_id)
    return Data[Summary](
        data=form_summary.build_summary(access(), form, Selection.read(request.args), language.preferred())
    )


@blueprint.get("/forms/<uuid:form_id>/comparison")
@requires(READ_RESULTS)
@operation("Rollout", HTTP_200=Data[Comparison])
def compare_locations(form_id: uuid.UUID, query: SummaryDays) -> Data[Comparison]:
    """Read a form's results, location by location."""
    form = catalog.for_reading(access(), form_id)
    return Data[Comparison](
        data=location_comparison.build_comparison(
            access(), form, Selection.read(request.args), language.preferred()
        )
    )
