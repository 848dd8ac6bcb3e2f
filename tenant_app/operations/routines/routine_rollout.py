"""Rolls a head office routine out to locations.

Each location gets its own routine, a follower, that copies the schedule of the head office's. So each runs on
its own time zone and opening hours, and has its own tasks. A job for each location keeps its followers in
step.
"""

import pydantic
import sqlalchemy as sa

from tenant_app.core.db.database import db, now, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.operations.routines import task_planner
from tenant_app.operations.routines.models import Routine
from tenant_app.organizations.tenants import rollout_reach, tenancy
from tenant_app.organizations.tenants.access import Access
from tenant_app.organizations.tenants.models import Workspace

FOR_ONE_PERSON = Message("A routine for one person cannot be rolled out. Give it to a role.")

_FOLLOWED = (
    *("rrule", "starts_on", "due", "shift_minutes", "appear_minutes", "expire_minutes"),
    *("role", "user_id", "per_person", "paused"),
)
"""The columns that a follower copies from its source."""


class RoutineReach(rollout_reach.Reach):
    """The locations that run a routine, and whether they may change its schedule."""

    may_adjust: bool = False
    runs_here: bool = pydantic.Field(False, description="Whether the head office gets its tasks too.")


def roll_out(access: Access, routine: Routine, wanted: RoutineReach) -> None:
    """Set which locations run a head office routine. It takes effect only where its form is offered too."""
    rollout_reach.require_head_office(access)
    task_planner.plan(routine)  # What came due under the old settings stays due.
    wanted.apply_to(routine)
    if routine.user_id and routine.is_rolled_out:
        raise Invalid.at("locations", FOR_ONE_PERSON)
    task_planner.plan(routine)
    replan_locations()


def replan_locations() -> None:
    """Queue a job for each location to update its followers and plan its tasks."""
    for location in tenancy.locations():
        task_planner.PLAN_DUE.emit(workspace_id=location.id)


def sync_followers(location: Workspace) -> None:
    """Add, update and remove a location's followers, so that they match the head office's routines."""
    # Locking the location stops two jobs from adding the same follower.
    db.session.execute(sa.select(Workspace.id).filter_by(id=location.id).with_for_update(key_share=True))
    followers = sa.select(Routine).filter_by(workspace_id=location.id).where(Routine.source_id.is_not(None))
    present = {routine.source_id: routine for routine in db.session.scalars(followers)}
    sources = sa.select(Routine).where(sa.or_(Routine.reaching(location.id), Routine.id.in_(present)))
    for source in db.session.scalars(sources.order_by(Routine.created_at)).all():
        follower = present.get(source.id)
        if not source.deleted_at and source.reaches(location.id) and source.form.is_offered_in(location.id):
            copy_schedule(
                follower or Routine(workspace_id=location.id, form_id=source.form_id, source_id=source.id),
                source,
            )
        elif follower and not follower.deleted_at:
            follower.deleted_at = now()
            task_planner.plan(follower)


def copy_schedule(follower: Routine, source: Routine) -> None:
    """Copy the source's schedule to a follower, unless the location has adjusted it and may, and plan it."""
    if follower.id:
        task_planner.plan(follower)  # What came due under the old rule stays due.
    follower.deleted_at, follower.adjusted = None, bool(follower.adjusted and source.may_adjust)
    for name in () if follower.adjusted else _FOLLOWED:
        setattr(follower, name, getattr(source, name))
    store(follower)
    task_planner.plan(follower)
