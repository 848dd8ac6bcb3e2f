"""Counts tasks, failures, corrective actions, scores and hints for the dashboards, by location and day.

Each figure links to a list, and is counted with that list's conditions so that the two agree.
"""

import datetime as dt
import uuid
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, Self

import pydantic
import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.operations.actions import action_queries
from tenant_app.operations.actions.models import Action, Status
from tenant_app.operations.dashboards.models import Hint
from tenant_app.operations.routines import task_history
from tenant_app.operations.routines.models import State, Task, state_in_sql
from tenant_app.organizations.tenants import business_days, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.results.inbox.selection import Selection
from tenant_app.results.inbox.submission_list import SubmissionList
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.reading import failure_reports

WorkspaceDay = tuple[uuid.UUID, dt.date]
"""A workspace's id, and a business day."""


class Figures(pydantic.BaseModel):
    """The totals for some locations and days."""

    tasks: dict[State, int]
    on_time: float | None = pydantic.Field(description="In percent, of the tasks that are done or past due.")
    failures: int = pydantic.Field(description="Submissions in which an answer failed, corrected or not.")
    failed_answers: int = pydantic.Field(0, description="Failures, as the list of failures has them.")
    actions: int = pydantic.Field(description="Corrective actions that are not yet verified.")
    score: float | None = pydantic.Field(description="The mean, in percent.")
    hints: int

    @classmethod
    def of(cls, tallies: Iterable[Counter[str]]) -> Self:
        """Add up the counters that `count_by_day` returns."""
        total: Counter[str] = Counter()
        for tally in tallies:
            total.update(tally)
        # A task that can still be done on time counts neither for nor against.
        judged = sum(total[state] for state in State if state not in (State.UPCOMING, State.DUE))
        return cls(
            tasks={state: total[state] for state in State},
            on_time=100 * total[State.ON_TIME] / judged if judged else None,
            failures=total["failures"],
            failed_answers=total["failed_answers"],
            actions=total["actions"],
            score=total["points"] / total["scored"] if total["scored"] else None,
            hints=total["hints"],
        )


def count_by_day(
    access: Access, since: dt.date, until: dt.date, places: Collection[uuid.UUID] | None = None
) -> dict[WorkspaceDay, Counter[str]]:
    """Count what the user may see, by workspace and business day. `places` limits it to those workspaces.

    Each counter has a key for each task state and each count in `Figures`. `points` and `scored` are the sum
    and the number of the scores.
    """
    found: dict[WorkspaceDay, Counter[str]] = defaultdict(Counter)
    tasks = sa.select(Task.workspace_id, Task.business_day, state_in_sql().label("state"), sa.func.count())
    tasks = tasks.where(task_history.readable(access), Task.business_day.between(since, until))
    tasks = tasks if places is None else tasks.where(Task.workspace_id.in_(places))
    for workspace_id, day, state, count in db.session.execute(
        tasks.group_by(Task.workspace_id, Task.business_day, "state")
    ):
        found[workspace_id, day][state] = count

    def listed(**only: bool) -> sa.ColumnElement[bool]:
        return SubmissionList(
            access, None, Selection().but(since=since, until=until, shelf="all", **only), ()
        ).where

    place = (Submission.workspace_id, Submission.business_day)
    counted = sa.select(*place, sa.func.count()).select_from(Submission).group_by(*place)
    counted = counted if places is None else counted.where(Submission.workspace_id.in_(places))
    unverified = counted.join(Action, Action.submission_id == Submission.id).where(
        Action.status != Status.VERIFIED
    )
    # Each query returns a workspace and a day, and then a number for each of these names.
    queries: dict[tuple[str, ...], sa.Select[*tuple[Any, ...]]] = {
        ("failed_answers", "failures"): _failure_counts(access, since, until, places),
        ("scored", "points"): counted.add_columns(sa.func.sum(Submission.score)).where(listed(scored=True)),
        ("actions",): unverified.where(
            action_queries.visible(access), Submission.business_day.between(since, until)
        ),
        ("hints",): counted.join(Hint, Hint.submission_id == Submission.id).where(listed()),
    }
    for names, query in queries.items():
        for workspace_id, day, *sums in db.session.execute(query):
            found[workspace_id, day].update(dict(zip(names, sums, strict=True)))
    return found


def _failure_counts(
    access: Access, since: dt.date, until: dt.date, places: Collection[uuid.UUID] | None
) -> sa.Select[uuid.UUID, dt.date, int, int]:
    place = (Failure.workspace_id, Failure.business_day)
    counts = (sa.func.count(), sa.func.count(Failure.submission_id.distinct()))
    query = failure_reports.visible(access).where(Failure.business_day.between(since, until))
    query = query if places is None else query.where(Failure.workspace_id.in_(places))
    return query.with_only_columns(*place, *counts).group_by(*place)


class Span(pydantic.BaseModel):
    """The figures for a range of business days."""

    since: dt.date
    until: dt.date
    figures: Figures


class Location(Span):
    """One location's figures for the whole range, and for each day or week of it."""

    id: uuid.UUID
    name: str
    over_time: list[Span]


def visible_workspaces(access: Access) -> Sequence[Workspace]:
    return tenancy.workspaces() if access.sees_everywhere else [access.workspace]


def todays_figures(access: Access, todays: Mapping[uuid.UUID, dt.date]) -> Figures:
    """Add up the business day that `todays` gives for each workspace."""
    counted = count_by_day(access, min(todays.values()), max(todays.values()))
    return Figures.of(counted[place] for place in todays.items() if place in counted)


def figures_by_location(
    access: Access, days: int, places: Sequence[Workspace] | None = None
) -> list[Location]:
    """Return the figures of the last `days` business days for these workspaces, or all that the user sees.

    Each workspace's range ends on its own today. It is divided by day up to two weeks, and otherwise by week.
    The head office is left out if it has no activity, unless it is the only one.
    """
    chosen = None if places is None else [place.id for place in places]
    places = visible_workspaces(access) if places is None else places
    if not (todays := business_days.today_at(places)):
        return []
    before, step = dt.timedelta(days=days - 1), 1 if days <= 14 else 7
    counted = count_by_day(access, min(todays.values()) - before, max(todays.values()), chosen)

    def span(place: Workspace, dates: list[dt.date]) -> Span:
        figures = Figures.of(counted[place.id, day] for day in dates if (place.id, day) in counted)
        return Span(since=dates[0], until=dates[-1], figures=figures)

    locations = []
    for place in places:
        dates = [todays[place.id] - before + dt.timedelta(days=n) for n in range(days)]
        is_active = any((place.id, day) in counted for day in dates)
        if not place.is_head_office or is_active or len(places) == 1:
            over_time = [span(place, dates[start : start + step]) for start in range(0, days, step)]
            locations.append(
                Location(**dict(span(place, dates)), id=place.id, name=place.name, over_time=over_time)
            )
    return locations
