"""What a form's summary says. The database counts, and each question reads the counts in its own way."""

import datetime as dt
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import pydantic
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from tenant_app.core.database import db, now
from tenant_app.core.refusals import Invalid
from tenant_app.definition.conditions import listed
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.base import Chart
from tenant_app.definition.fields.measures import Measure, Range
from tenant_app.definition.fields.options import Ranking
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, pick
from tenant_app.forms import policy, versions
from tenant_app.forms.models import Form
from tenant_app.inbox.listing import Listing
from tenant_app.inbox.selection import Selection
from tenant_app.submissions.models import Submission
from tenant_app.summary.models import Look
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access

USUAL_DAYS = 30
MOST_DAYS = 3660
MOST_BARS = 92


class Count(pydantic.BaseModel):
    day: dt.date = pydantic.Field(description="The first of `days_per_point` business days.")
    count: int


class Point(Count):
    lowest: float
    mean: float
    highest: float
    failed: int


class Share(pydantic.BaseModel):
    value: str
    label: str
    count: int


class Figures(pydantic.BaseModel):
    key: str
    label: str
    chart: Chart
    answered: int
    shares: list[Share] = []
    first_places: bool = pydantic.Field(False, description="For a ranking, shares count who put each first.")
    mean: float | None = None
    points: list[Point] = []
    unit: str = ""
    passing: Range | None = None


class Summary(pydantic.BaseModel):
    since: dt.date
    until: dt.date
    days_per_point: int
    opened: int
    finished: int
    median_seconds: float | None
    over_time: list[Count]
    questions: list[Figures]


def each_answer() -> sa.TableValuedAlias:
    """A row for each `key` and `value` of a submission."""
    return sa.func.jsonb_each(Submission.answers).table_valued(
        "key", sa.column("value", JSONB), joins_implicitly=True
    )


def days_of(access: Access, selection: Selection) -> tuple[dt.date, dt.date]:
    """Up to today, which may have begun at one location and not yet at the head office."""
    places = organizations.workspaces() if access.sees_everywhere else [access.workspace]
    until = selection.until or max(place.business_day(now()) for place in places)
    since = selection.since or until - dt.timedelta(days=USUAL_DAYS - 1)
    if not 0 <= (until - since).days < MOST_DAYS:
        raise Invalid.at("from", Message("Choose a first day before the last, and at most ten years."))
    return since, until


def of(access: Access, form: Form, selection: Selection, languages: Languages) -> Summary:
    """Takes the selection's days and location. Archived submissions count."""
    since, until = days_of(access, selection)
    chosen = Selection().but(since=since, until=until, location=selection.location, shelf="all")
    where = Listing(access, form, chosen, languages, only_finished=True).where
    step = next(days for days in (1, 7, 28, 91) if (until - since).days // days < MOST_BARS)
    point = sa.cast(Submission.business_day - since, sa.Integer) // sa.literal_column(str(step), sa.Integer)
    starts = [since + dt.timedelta(days=at) for at in range(0, (until - since).days + 1, step)]
    counts = Counter(
        dict(
            db.session.execute(
                sa.select(point.label("point"), sa.func.count()).where(where).group_by("point")
            ).all()
        )
    )
    median = sa.func.percentile_cont(0.5).within_group(Submission.seconds_taken)
    return Summary(
        since=since,
        until=until,
        days_per_point=step,
        opened=counts.total() + _left_unfinished(access, form, chosen),
        finished=counts.total(),
        median_seconds=db.session.scalar(sa.select(median).where(where)),
        over_time=[Count(day=day, count=counts[at]) for at, day in enumerate(starts)],
        questions=list(_questions(access, form, where, point, starts, languages)),
    )


def _left_unfinished(access: Access, form: Form, chosen: Selection) -> int:
    query = sa.select(sa.func.count()).where(
        Look.form_id == form.id, Look.day.between(chosen.since, chosen.until)
    )
    for place in filter(None, (chosen.location, None if access.sees_everywhere else access.workspace.id)):
        query = query.where(Look.workspace_id == place)
    return db.session.scalars(query).one()


def _questions(
    access: Access,
    form: Form,
    where: sa.ColumnElement[bool],
    point: sa.ColumnElement[int],
    starts: list[dt.date],
    languages: Languages,
) -> Iterator[Figures]:
    unreadable = policy.rights(form.field_policy, access.roles).unreadable
    charted = {
        key: one for key, one in versions.all_questions(form).items() if one.chart and key not in unreadable
    }
    measured = [key for key, question in charted.items() if isinstance(question, Measure)]
    answer = each_answer()
    by_key = sa.select(answer.c.key, Submission.version_id).select_from(Submission, answer).where(where)
    by_key = by_key.group_by(answer.c.key, Submission.version_id)
    picks = by_key.add_columns(answer.c.value, sa.func.count()).group_by(answer.c.value)
    number, failed = sa.cast(answer.c.value, sa.Double), answer.c.key == sa.any_(Submission.failed_keys)
    spread = (
        sa.func.count(),
        sa.func.min(number),
        sa.func.avg(number),
        sa.func.max(number),
        sa.func.count().filter(failed),
    )
    readings = by_key.add_columns(point.label("point"), *spread).group_by("point")
    rows: dict[str, list[Any]] = defaultdict(list)
    for query in (
        picks.where(answer.c.key.in_(charted.keys() - measured)),
        readings.where(answer.c.key.in_(measured), sa.func.jsonb_typeof(answer.c.value) == "number"),
    ):
        for key, version_id, *row in db.session.execute(query):
            rows[key].append((_asked(version_id, key), *row))
    for key, question in charted.items():
        assert question.chart
        figures = Figures(key=key, label=pick(question.label, languages), chart=question.chart, answered=0)
        alike = [row for row in rows[key] if row[0].chart == question.chart]
        if isinstance(question, Measure):
            _add_readings(figures, question, alike, starts)
        else:
            _add_shares(figures, question, alike, languages)
        if figures.answered:
            yield figures


def _asked(version_id: uuid.UUID, key: str) -> Question:
    return versions.questionnaire(version_id).definition.questions[key]


def _add_shares(figures: Figures, question: Question, rows: list[Any], languages: Languages) -> None:
    """An option that has been removed keeps its last label. Ratings out of another number are left out."""
    labels, counts = question.choices(languages), Counter[str]()
    for asked, answer, count in rows:
        if question.chart == "ratings" and len(asked.choices(())) != len(labels):
            continue
        figures.answered += count
        for value in listed(asked.typed(answer, languages))[: 1 if isinstance(asked, Ranking) else None]:
            counts[value] += count
            labels.setdefault(value, asked.choices(languages)[value])
    figures.shares = [Share(value=value, label=label, count=counts[value]) for value, label in labels.items()]
    figures.first_places = isinstance(question, Ranking)
    if question.chart == "ratings" and figures.answered:
        figures.mean = sum(int(value) * count for value, count in counts.items()) / figures.answered


def _add_readings(figures: Figures, question: Measure, rows: list[Any], starts: list[dt.date]) -> None:
    """In today's unit. Temperatures in the other scale are converted, and other units are left out."""
    points: dict[int, Point] = {}
    for asked, at, count, *spread, failed in rows:
        if not (convert := asked.conversion_to(question)):
            continue
        lowest, mean, highest = map(convert, spread)
        if other := points.get(at):
            mean = (mean * count + other.mean * other.count) / (count + other.count)
            lowest, highest = min(lowest, other.lowest), max(highest, other.highest)
            count, failed = count + other.count, failed + other.failed
        points[at] = Point(
            day=starts[at], count=count, lowest=lowest, mean=mean, highest=highest, failed=failed
        )
    figures.points = [points[at] for at in sorted(points)]
    figures.answered = sum(one.count for one in figures.points)
    figures.unit, figures.passing = question.suffix, question.passing
    if figures.answered:
        figures.mean = sum(one.mean * one.count for one in figures.points) / figures.answered
