"""Serves the API for a form's summary figures and its comparison of locations."""

import uuid

import pydantic
from flask import Blueprint, request

from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.core.api import Data, Query, operation
from tenant_app.forms import catalog
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.inbox.selection import Day, Selection
from tenant_app.summary import comparing, figures
from tenant_app.summary.comparing import Comparison
from tenant_app.summary.figures import Summary
from tenant_app.tenants.guard import WORKSPACE_API, access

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
    return Data[Summary](data=figures.of(access(), form, Selection.read(request.args), language.wanted()))


@blueprint.get("/forms/<uuid:form_id>/comparison")
@requires(READ_RESULTS)
@operation("Rollout", HTTP_200=Data[Comparison])
def compare_locations(form_id: uuid.UUID, query: SummaryDays) -> Data[Comparison]:
    """Read a form's results, location by location."""
    form = catalog.for_reading(access(), form_id)
    return Data[Comparison](
        data=comparing.of(access(), form, Selection.read(request.args), language.wanted())
    )
