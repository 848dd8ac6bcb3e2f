import pytest

from tenant_app.organizations.tenants import tenancy
from tests.support.clients import data_of, text_of
from tests.support.routines import Routine, wall
from tests.support.world import Place

EVERYWHERE = {"which": "all", "future": "y"}


@pytest.fixture
def routine(world, clock):
    return Routine(world.owner, world.form(place=world.head_office), due="14:00")


def roll_out(world, routine, **page):
    response = world.owner.pages.send(f"{routine.url}/rollout", page)
    world.run_jobs()
    return response


def first_due(world, place):
    """On downtown's clock."""
    world.run_jobs()
    tasks = data_of(world.owner.api.get(f"{place.api}/today"))
    return wall(tasks[0]["due_at"])[-5:] if tasks else None


def follower(world):
    [own] = data_of(world.manager.api.get(f"{world.downtown.api}/routines"))
    return f"/routines/{own['id']}"


def reschedule(world, due):
    return world.manager.api.put(
        world.downtown.api + follower(world), json={"rrule": "FREQ=DAILY", "due": due}
    )


def test_each_location_runs_it_on_its_own_clock_and_follows_the_head_office(world, routine):
    places = (world.head_office, world.downtown, world.airport)
    assert [first_due(world, place) for place in places] == ["11:00", None, None]
    roll_out(world, routine, **EVERYWHERE)
    assert [first_due(world, place) for place in places] == [None, "14:00", "13:00"]
    routine.change(due="16:00")
    assert [first_due(world, place) for place in places] == [None, "16:00", "15:00"]
    roll_out(world, routine, which="chosen", locations=world.airport.id, runs_here="y")
    assert [first_due(world, place) for place in places] == ["13:00", None, "15:00"]
    assert "The trash is empty" in world.manager.pages.read(f"{world.downtown.url}/trash")


@pytest.mark.parametrize("future", ["y", ""])
def test_a_new_location_gets_it_if_asked(world, routine, future):
    roll_out(world, routine, which="all", future=future)
    with world.transaction(tenant_id=world.tenant_id):
        marina = Place(tenancy.add_location("Marina", "America/Los_Angeles"))
    assert first_due(world, marina) == ("14:00" if future else None)


def test_a_location_changes_the_schedule_only_while_the_head_office_allows(world, routine):
    roll_out(world, routine, **EVERYWHERE)
    assert reschedule(world, "12:00").status_code == 403

    roll_out(world, routine, **EVERYWHERE, may_adjust="y")
    assert reschedule(world, "12:00").status_code == 200
    assert world.manager.api.delete(world.downtown.api + follower(world)).status_code == 403
    routine.change(due="16:00")
    assert (first_due(world, world.downtown), first_due(world, world.airport)) == ("12:00", "15:00")
    assert "Has its own schedule" in world.manager.pages.read(f"{world.downtown.url}/routines")
    routine.change(paused=True)
    assert first_due(world, world.downtown) is None
    routine.change(paused=False)

    world.manager.pages.send(f"{world.downtown.url}{follower(world)}/reset")
    assert first_due(world, world.downtown) == "16:00"
    reschedule(world, "12:00")
    roll_out(world, routine, **EVERYWHERE)
    assert first_due(world, world.downtown) == "16:00"


def test_deleting_and_restoring_it_reaches_the_locations(world, routine):
    roll_out(world, routine, **EVERYWHERE)
    world.owner.api.delete(routine.api)
    assert first_due(world, world.downtown) is None
    world.restore("routines", routine.id, world.head_office)
    assert first_due(world, world.downtown) == "14:00"


def test_it_runs_only_where_its_form_is(world, routine):
    roll_out(world, routine, **EVERYWHERE)
    world.owner.api.put(f"{routine.form.api}/rollout", json={"locations": [str(world.airport.id)]})
    assert (first_due(world, world.downtown), first_due(world, world.airport)) == (None, "13:00")
    assert "Downtown Does not have the form" in world.owner.pages.read(f"{routine.url}/rollout")


def test_a_routine_for_one_person_is_not_rolled_out(world, routine):
    routine.change(user_id=str(world.owner.id))
    assert "Give it to a role" in text_of(roll_out(world, routine, **EVERYWHERE))
    routine.change(user_id=None)
    roll_out(world, routine, **EVERYWHERE)
    assert (
        world.owner.api.put(routine.api, json=routine.settings | {"user_id": str(world.owner.id)}).status_code
        == 422
    )
