"""Serves the dashboard pages: today's work, the locations side by side, and lists of failures and hints."""

import datetime as dt

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.core import fuzzy_search
from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog
from tenant_app.forms.permissions import READ_RESULTS
from tenant_app.operations.actions import action_queries
from tenant_app.operations.dashboards import dashboard_figures, failure_list, hints
from tenant_app.operations.dashboards.failure_list import FailurePeriod
from tenant_app.operations.routines import task_history
from tenant_app.organizations.tenants import business_days, tenancy
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.results.inbox.period_filter import Period
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.reading import failure_reports, submission_queries

blueprint = Blueprint("dashboards", __name__, url_prefix=f"{WORKSPACE_PAGES}/dashboard")
blueprint.add_app_template_global(hints.reason, "hint_reason")

PERIODS = (7, 14, 28, 91)
"""The numbers of days over which locations can be compared."""
AT_A_TIME = 25
"""How many locations one page compares."""
HINTS_FOR = dt.timedelta(days=6)


@blueprint.app_template_global()
def nothing_failed() -> Message:
    """Return what an empty list of failures says. It cannot speak for answers that the user may not read."""
    if submission_queries.forms_by_unreadable_keys(access()):
        return Message("Nothing failed in the answers that you may read")
    return Message("Nothing failed")


@blueprint.app_template_global()
def hints_about(submission: Submission) -> list[Message]:
    """Return a sentence for each hint about a submission."""
    if not hints.is_a_log(submission):
        return []
    return [
        hints.reason(hint)
        for hint in db.session.scalars(hints.visible(access()).where(Submission.id == submission.id))
    ]


@blueprint.app_template_global()
def report_of(failure: Failure) -> failure_reports.FailureReport:
    return failure_reports.for_reader(access(), failure)


@blueprint.app_template_global()
def locations_seen() -> dict[str, str]:
    """Return location names by id, or nothing unless the user sees several."""
    places = tenancy.workspaces() if access().sees_everywhere else ()
    return {str(workspace.id): workspace.name for workspace in places} if len(places) > 1 else {}


@blueprint.get("")
@requires(READ_RESULTS)
def home() -> ResponseReturnValue:
    """Open the comparison for a user who sees several locations, and today's page for anyone else."""
    return redirect(url_for(".locations" if locations_seen() else ".today"))


@blueprint.get("/today")
@requires(READ_RESULTS)
def today() -> ResponseReturnValue:
    todays = business_days.today_at(dashboard_figures.visible_workspaces(access()))
    day = todays[access().workspace.id]
    failures = failure_list.page(access(), FailurePeriod(today=True))
    return render_template(
        "operations/dashboards/today.html",
        day=day,
        is_one_day=len(set(todays.values())) == 1,
        figures=dashboard_figures.todays_figures(access(), todays),
        tasks=task_history.page(access(), task_history.Wanted(today=True)),
        failures=failures,
        failure_actions=action_queries.for_failures(access(), failures.rows),
        actions=action_queries.page(access(), action_queries.Wanted(status="unverified")),
        hints=hints.page(access(), Period.model_validate({"from": day - HINTS_FOR})),
        has_forms=bool(catalog.list_with_withdrawn(access(), ())),
    )


@blueprint.get("/locations")
@requires(READ_RESULTS)
def locations() -> ResponseReturnValue:
    days = next((period for period in PERIODS if str(period) == request.args.get("days")), 14)
    everywhere = dashboard_figures.visible_workspaces(access())
    places = fuzzy_search.closest(request.args.get("q", ""), everywhere, lambda workspace: workspace.name)
    start = min(max(request.args.get("start", 0, int), 0), len(places))
    return render_template(
        "operations/dashboards/locations.html",
        periods=PERIODS,
        days=days,
        locations=dashboard_figures.figures_by_location(access(), days, places[start : start + AT_A_TIME]),
        is_paged=len(everywhere) > AT_A_TIME,
        earlier=max(start - AT_A_TIME, 0) if start else None,
        later=start + AT_A_TIME if start + AT_A_TIME < len(places) else None,
    )


@blueprint.get("/failures")
@requires(READ_RESULTS)
def failures() -> ResponseReturnValue:
    page = failure_list.page(access(), FailurePeriod.read(request.args))
    actions = action_queries.for_failures(access(), page.rows)
    return render_template("operations/dashboards/failures.html", page=page, actions=actions)


@blueprint.get("/hints")
@requires(READ_RESULTS)
def hint_list() -> ResponseReturnValue:
    return render_template(
        "operations/dashboards/hints.html", page=hints.page(access(), Period.read(request.args))
    )
