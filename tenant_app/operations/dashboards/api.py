"""Serves the API for the dashboard's figures, the list of failures, and hints of careless logs."""

import uuid

import pydantic
from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Listing, Query, next_page_url, operation
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.operations.actions import action_queries
from tenant_app.operations.actions.failure_schema import RecordedFailure
from tenant_app.operations.dashboards import dashboard_figures, failure_list, hints
from tenant_app.operations.dashboards.dashboard_figures import Location
from tenant_app.operations.dashboards.failure_list import FailurePeriod
from tenant_app.operations.dashboards.models import Reason
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.results.inbox.period_filter import Period
from tenant_app.submissions.reading import failure_reports

blueprint = Blueprint("dashboards_api", __name__, url_prefix=WORKSPACE_API)


class LastDays(Query):
    days: int = pydantic.Field(
        1, ge=1, le=364, description="How many business days, ending with each location's today."
    )


class Hint(pydantic.BaseModel):
    """A sign that a log was filled in without checking. It proves nothing."""

    submission_id: uuid.UUID
    reason: Reason
    message: str


@blueprint.get("/failures")
@requires(ENTER)
@operation("Dashboards", HTTP_200=Listing[RecordedFailure])
def list_failures(query: FailurePeriod) -> Listing[RecordedFailure]:
    """List the failures whose answers you may read, newest first."""
    page = failure_list.page(access(), query)
    actions = action_queries.for_failures(access(), page.rows)
    shown = [
        RecordedFailure.of(failure_reports.for_reader(access(), failure), actions.get(failure.id))
        for failure in page.rows
    ]
    return Listing[RecordedFailure](data=shown, next=next_page_url(page.cursor))


@blueprint.get("/dashboard")
@requires(READ_RESULTS)
@operation("Dashboards", HTTP_200=Listing[Location])
def read_dashboard(query: LastDays) -> Listing[Location]:
    """Get the figures of each location that you see."""
    return Listing[Location](data=dashboard_figures.figures_by_location(access(), query.days))


@blueprint.get("/hints")
@requires(READ_RESULTS)
@operation("Dashboards", HTTP_200=Listing[Hint])
def list_hints(query: Period) -> Listing[Hint]:
    """List signs that a log was filled in without checking, newest first."""
    page = hints.page(access(), query)
    found = [
        Hint(submission_id=hint.submission_id, reason=hint.reason, message=str(hints.reason(hint)))
        for hint in page.rows
    ]
    return Listing[Hint](data=found, next=next_page_url(page.cursor))
