"""What the dashboards count. Each figure uses the conditions of the list that it leads to."""

import datetime as dt
import uuid
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Self

import pydantic
import sqlalchemy as sa

from tenant_app.actions import finding as action_finding
from tenant_app.actions.models import Action, Status
from tenant_app.core.database import db, now
from tenant_app.dashboards.models import Hint
from tenant_app.inbox.listing import Listing
from tenant_app.inbox.selection import Selection
from tenant_app.routines import record
from tenant_app.routines.models import State, Task, state_in_sql
from tenant_app.submissions.models import Submission
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Workspace

Place = tuple[uuid.UUID, dt.date]
"""A workspace's id, and a business day."""


class Figures(pydantic.BaseModel):
    tasks: dict[State, int]
    on_time: float | None = pydantic.Field(description="In percent, of the tasks that are done or past due.")
    failures: int = pydantic.Field(description="Submissions with a failed answer.")
    actions: int = pydantic.Field(description="Corrective actions that are not yet verified.")
    score: float | None = pydantic.Field(description="The mean, in percent.")
    hints: int

    @classmethod
    def of(cls, tallies: Iterable[Counter[str]]) -> Self:
        total: Counter[str] = Counter()
        for tally in tallies:
            total.update(tally)
        judged = sum(total[state] for state in State if state not in (State.UPCOMING, State.DUE))
        return cls(
            tasks={state: total[state] for state in State},
            on_time=100 * total[State.ON_TIME] / judged if judged else None,
            failures=total["failures"],
            actions=total["actions"],
            score=total["points"] / total["scored"] if total["scored"] else None,
            hints=total["hints"],
        )


def tallies(
    access: Access, since: dt.date, until: dt.date, places: Collection[uuid.UUID] | None = None
) -> dict[Place, Counter[str]]:
    found: dict[Place, Counter[str]] = defaultdict(Counter)
    tasks = sa.select(Task.workspace_id, Task.business_day, state_in_sql().label("state"), sa.func.count())
    tasks = tasks.where(record.readable(access), Task.business_day.between(since, until))
    tasks = tasks if places is None else tasks.where(Task.workspace_id.in_(places))
    for workspace_id, day, state, count in db.session.execute(
        tasks.group_by(Task.workspace_id, Task.business_day, "state")
    ):
        found[workspace_id, day][state] = count

    def listed(**only: bool) -> sa.ColumnElement[bool]:
        return Listing(access, None, Selection().but(since=since, until=until, shelf="all", **only), ()).where

    place = (Submission.workspace_id, Submission.business_day)
    counted = sa.select(*place, sa.func.count()).select_from(Submission).group_by(*place)
    counted = counted if places is None else counted.where(Submission.workspace_id.in_(places))
    unverified = counted.join(Action, Action.submission_id == Submission.id).where(
        Action.status != Status.VERIFIED
    )
    queries = {
        ("failures",): counted.where(listed(failed=True)),
        ("scored", "points"): counted.add_columns(sa.func.sum(Submission.score)).where(listed(scored=True)),
        ("actions",): unverified.where(
            action_finding.visible(access), Submission.business_day.between(since, until)
        ),
        ("hints",): counted.join(Hint, Hint.submission_id == Submission.id).where(listed()),
    }
    for names, query in queries.items():
        for workspace_id, day, *sums in db.session.execute(query):
            found[workspace_id, day].update(dict(zip(names, sums, strict=True)))
    return found


class Span(pydantic.BaseModel):
    since: dt.date
    until: dt.date
    figures: Figures


class Location(Span):
    id: uuid.UUID
    name: str
    over_time: list[Span]


def places_seen(access: Access) -> Sequence[Workspace]:
    return organizations.workspaces() if access.sees_everywhere else [access.workspace]


def compared(access: Access, days: int, places: Sequence[Workspace] | None = None) -> list[Location]:
    """All that the user sees, or these among them."""
    chosen = None if places is None else [one.id for one in places]
    places = places_seen(access) if places is None else places
    """The last days at each location that the user may see: day by day up to two weeks, else week by week."""
    until = access.workspace.business_day(now())
    since, step = until - dt.timedelta(days=days - 1), 1 if days <= 14 else 7
    counted, dates = (
        tallies(access, since, until, chosen),
        [since + dt.timedelta(days=n) for n in range(days)],
    )
    active = {workspace_id for workspace_id, _ in counted}

    def span(place: Workspace, some: list[dt.date]) -> Span:
        figures = Figures.of(counted[place.id, day] for day in some if (place.id, day) in counted)
        return Span(since=some[0], until=some[-1], figures=figures)

    return [
        Location(
            **dict(span(place, dates)),
            id=place.id,
            name=place.name,
            over_time=[span(place, dates[at : at + step]) for at in range(0, days, step)],
        )
        for place in places
        if not place.is_head_office or place.id in active or len(places) == 1
    ]
