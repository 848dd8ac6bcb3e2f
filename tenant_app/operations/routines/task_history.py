"""Lists tasks for managers: what was due, and whether it was done on time, late or not at all."""

import uuid

import pydantic
import sqlalchemy as sa
from sqlalchemy.orm import selectinload

from tenant_app.core.db import pagination
from tenant_app.core.db.database import db, now
from tenant_app.core.refusals import found
from tenant_app.definition.messages import Message
from tenant_app.operations.routines.models import State, Task, state_in_sql
from tenant_app.organizations.tenants import business_days
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.inbox.period_filter import Period
from tenant_app.submissions.reading import submission_queries

STATE_NAMES = {
    State.UPCOMING: Message("Upcoming"),
    State.DUE: Message("Due now"),
    State.OVERDUE: Message("Overdue"),
    State.ON_TIME: Message("On time"),
    State.LATE: Message("Late"),
    State.MISSED: Message("Missed"),
}


class Wanted(Period):
    """The filters of a list of tasks."""

    state: State | None = None
    today: bool = pydantic.Field(False, description="Only each location's own current business day.")


def readable(access: Access) -> sa.ColumnElement[bool]:
    """Return the SQL condition for the tasks of forms whose results the user may read."""
    here = sa.true() if access.sees_everywhere else Task.workspace_id == access.workspace.id
    return sa.and_(here, Task.form_id.in_(submission_queries.readable_forms(access)))


def page(access: Access, wanted: Wanted) -> pagination.Page[Task]:
    """Return one page of tasks, the latest first.

    Tasks that have yet to appear are left out, unless days or a state are chosen.
    """
    query = sa.select(Task).where(readable(access), wanted.matching(Task.workspace_id, Task.business_day))
    if wanted.today:
        query = query.where(business_days.is_today(access, Task.workspace_id, Task.business_day))
    elif not (wanted.until or wanted.since or wanted.state):
        query = query.where(Task.appears_at <= now())
    if wanted.state:
        query = query.where(state_in_sql() == wanted.state.value)
    related = map(selectinload, (Task.form, Task.workspace, Task.user, Task.done_by))
    return pagination.newest_first(query.options(*related), Task.due_at, wanted.after)


def by_id(access: Access, task_id: uuid.UUID) -> Task:
    return found(db.session.scalar(sa.select(Task).where(readable(access), Task.id == task_id)))
