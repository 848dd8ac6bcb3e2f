"""A routine of the head office's runs at a location as a routine of that location's, which follows it.

So each has its own clock, opening hours and tasks. A job for each location keeps the followers in step.
"""

import pydantic
import sqlalchemy as sa

from tenant_app.core.database import db, now, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.routines import planning
from tenant_app.routines.models import Routine
from tenant_app.tenants import organizations, reach
from tenant_app.tenants.access import Access
from tenant_app.tenants.models import Workspace

FOR_ONE_PERSON = Message("A routine for one person cannot be rolled out. Give it to a role.")

_FOLLOWED = (
    *("rrule", "starts_on", "due", "shift_minutes", "appear_minutes", "expire_minutes"),
    *("role", "user_id", "per_person", "paused"),
)


class RoutineReach(reach.Reach):
    may_adjust: bool = False
    runs_here: bool = pydantic.Field(False, description="Whether the head office gets its tasks too.")


def spread(access: Access, routine: Routine, wanted: RoutineReach) -> None:
    """It reaches only those of the locations that have its form."""
    reach.require_head_office(access)
    planning.plan(routine)
    wanted.apply_to(routine)
    if routine.user_id and routine.is_rolled_out:
        raise Invalid.at("locations", FOR_ONE_PERSON)
    planning.plan(routine)
    tell_locations()


def tell_locations() -> None:
    for location in organizations.locations():
        planning.PLAN_DUE.emit(workspace_id=location.id)


def follow(location: Workspace) -> None:
    """Add, change and take away its followers, so that they match the head office's routines."""
    db.session.execute(sa.select(Workspace.id).filter_by(id=location.id).with_for_update(key_share=True))
    followers = sa.select(Routine).filter_by(workspace_id=location.id).where(Routine.source_id.is_not(None))
    present = {one.source_id: one for one in db.session.scalars(followers)}
    sources = sa.select(Routine).where(sa.or_(Routine.reaching(location.id), Routine.id.in_(present)))
    for source in db.session.scalars(sources.order_by(Routine.created_at)).all():
        follower = present.get(source.id)
        if not source.deleted_at and source.reaches(location.id) and source.form.is_offered_in(location.id):
            match(
                follower or Routine(workspace_id=location.id, form_id=source.form_id, source_id=source.id),
                source,
            )
        elif follower and not follower.deleted_at:
            follower.deleted_at = now()
            planning.plan(follower)


def match(follower: Routine, source: Routine) -> None:
    if follower.id:
        planning.plan(follower)  # What came due under the old rule stays due.
    follower.deleted_at, follower.adjusted = None, bool(follower.adjusted and source.may_adjust)
    for name in () if follower.adjusted else _FOLLOWED:
        setattr(follower, name, getattr(source, name))
    store(follower)
    planning.plan(follower)
