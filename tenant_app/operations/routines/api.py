"""Serves the API for routines, their tasks and a location's opening hours."""

import datetime as dt
import uuid
from typing import Annotated
from zoneinfo import ZoneInfo

import pydantic
from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.db.database import now
from tenant_app.core.refusals import Invalid
from tenant_app.core.web.api import Data, Failure, Listing, Query, next_page_url, operation
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog
from tenant_app.forms.permissions import FILL, READ_RESULTS
from tenant_app.operations.routines import (
    business_hours,
    models,
    occurrences,
    routine_setup,
    schedule_text,
    task_completion,
    task_history,
)
from tenant_app.operations.routines.business_hours import Hours
from tenant_app.operations.routines.models import State
from tenant_app.operations.routines.permissions import (
    CREATE_ROUTINES,
    DELETE_ROUTINES,
    READ_ROUTINES,
    SCHEDULE,
)
from tenant_app.operations.routines.routine_setup import Schedule
from tenant_app.operations.routines.task_history import Wanted
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER
from tenant_app.results.inbox.selection import Day

blueprint = Blueprint("routines_api", __name__, url_prefix=WORKSPACE_API)

ONE = "/routines/<uuid:routine_id>"
MOST_DAYS = 732

Clock = Annotated[str, pydantic.Field(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]$")]


class Routine(Schedule):
    """A saved schedule for a form, with a sentence that describes it."""

    id: uuid.UUID
    form_id: uuid.UUID
    sentence: str
    source_id: uuid.UUID | None = pydantic.Field(description="The head office's routine that it follows.")


class Days(Query):
    """A range of calendar dates."""

    since: Day = pydantic.Field(
        alias="from", description="The first date, on the location's calendar.", examples=["2026-01-01"]
    )
    until: Day = pydantic.Field(alias="to", description="The last date.", examples=["2026-01-31"])


class Occurrence(pydantic.BaseModel):
    """One time at which a routine is due."""

    due_at: dt.datetime
    business_day: dt.date


class Task(pydantic.BaseModel, from_attributes=True):
    """One thing to do: a form that is due at a set time."""

    id: uuid.UUID
    routine_id: uuid.UUID
    form_id: uuid.UUID
    workspace_id: uuid.UUID
    business_day: dt.date
    appears_at: dt.datetime
    due_at: dt.datetime
    expires_at: dt.datetime
    state: State
    user_id: uuid.UUID | None
    submission_id: uuid.UUID | None
    done_at: dt.datetime | None
    done_by_id: uuid.UUID | None
    sent_later: bool


class OpeningHours(pydantic.BaseModel, extra="forbid"):
    """A location's weekly hours, and the dates on which it is closed."""

    week: list[tuple[Clock, Clock] | None] = pydantic.Field(
        min_length=7,
        max_length=7,
        description="From Monday: when it opens and closes, or null.",
        examples=[[None, *[["11:00", "23:00"]] * 6]],
    )
    closed_days: list[Day] = pydantic.Field([])


def _routine_reply(routine: models.Routine) -> Routine:
    about = {"id": routine.id, "form_id": routine.form_id, "source_id": routine.source_id}
    return Routine(**dict(Schedule.of(routine)), **about, sentence=schedule_text.sentence(routine))


@blueprint.post("/forms/<uuid:form_id>/routines")
@requires(CREATE_ROUTINES)
@operation("Routines", HTTP_201=Data[Routine], HTTP_409=Failure)
def create_routine(form_id: uuid.UUID, json: Schedule) -> tuple[Data[Routine], int]:
    """Schedule a form in this workspace."""
    routine = routine_setup.save(access(), catalog.by_id(access(), form_id), None, json)
    return Data[Routine](data=_routine_reply(routine)), 201


@blueprint.get("/routines")
@requires(READ_ROUTINES)
@operation("Routines", HTTP_200=Listing[Routine])
def list_routines() -> Listing[Routine]:
    """List the workspace's routines."""
    return Listing[Routine](
        data=[_routine_reply(routine) for routine in routine_setup.workspace_routines(access())]
    )


@blueprint.put(ONE)
@requires(SCHEDULE)
@operation("Routines", HTTP_200=Data[Routine])
def replace_routine(routine_id: uuid.UUID, json: Schedule) -> Data[Routine]:
    """Change a routine, and with it every task that is still open."""
    routine = routine_setup.by_id(access(), routine_id)
    return Data[Routine](data=_routine_reply(routine_setup.save(access(), routine.form, routine, json)))


@blueprint.delete(ONE)
@requires(DELETE_ROUTINES)
@operation("Routines", HTTP_204=None)
def delete_routine(routine_id: uuid.UUID) -> tuple[str, int]:
    """Move a routine to the trash."""
    routine_setup.discard(routine_setup.by_id(access(), routine_id))
    return "", 204


@blueprint.get(f"{ONE}/occurrences")
@requires(ENTER)
@operation("Routines", HTTP_200=Listing[Occurrence])
def list_occurrences(routine_id: uuid.UUID, query: Days) -> Listing[Occurrence]:
    """List when a routine is due, from one date to another, both included."""
    routine, workspace = routine_setup.by_id(access(), routine_id), access().workspace
    after, until = _bounds(query, ZoneInfo(workspace.time_zone))
    due = occurrences.between(routine, workspace, business_hours.for_workspace(workspace.id), after, until)
    return Listing[Occurrence](data=[Occurrence(due_at=at, business_day=day) for at, day, _ in due])


def _bounds(days: Days, zone: ZoneInfo) -> tuple[dt.datetime, dt.datetime]:
    """Check a range of dates, and return the last instant before it and the last instant in it."""
    if not 0 <= (days.until - days.since).days < MOST_DAYS or days.until.year > now().year + 50:
        raise Invalid.at(
            "to", Message("Choose a start date on or before the end date, and a range of up to two years.")
        )
    after = dt.datetime.combine(days.since - occurrences.DAY, dt.time.max, zone)
    return after, dt.datetime.combine(days.until, dt.time.max, zone)


@blueprint.get("/today")
@requires(FILL)
@operation("Routines", HTTP_200=Listing[Task])
def list_own_tasks() -> Listing[Task]:
    """List your tasks of today and the next days. A submission to its form completes one that is open."""
    return Listing[Task](data=[Task.model_validate(task) for task in task_completion.todays_tasks(access())])


@blueprint.get("/tasks")
@requires(READ_RESULTS)
@operation("Routines", HTTP_200=Listing[Task])
def list_tasks(query: Wanted) -> Listing[Task]:
    """List everyone's tasks, the latest first."""
    page = task_history.page(access(), query)
    return Listing[Task](
        data=[Task.model_validate(task) for task in page.rows], next=next_page_url(page.cursor)
    )


@blueprint.get("/hours")
@requires(ENTER)
@operation("Routines", HTTP_200=Data[OpeningHours])
def read_hours() -> Data[OpeningHours]:
    """Read the opening hours and closed days."""
    return _hours_reply()


@blueprint.put("/hours")
@requires(SCHEDULE)
@operation("Routines", HTTP_200=Data[OpeningHours])
def replace_hours(json: OpeningHours) -> Data[OpeningHours]:
    """Set the opening hours and closed days. Routines skip the days that are closed."""
    routine_setup.set_hours(access(), Hours.read(json.week, json.closed_days))
    return _hours_reply()


def _hours_reply() -> Data[OpeningHours]:
    present = business_hours.for_workspace(access().workspace.id)
    return Data[OpeningHours](
        data=OpeningHours(week=present.written, closed_days=sorted(present.closed_days))
    )
