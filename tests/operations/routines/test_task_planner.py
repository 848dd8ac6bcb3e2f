import pytest

from tenant_app.core.authorization import Role
from tenant_app.operations.routines import task_planner
from tests.support.clients import data_of
from tests.support.routines import Routine, notices_of
from tests.support.world import at_once, field


@pytest.fixture
def form(world, clock):
    return world.form()


def own(person, place):
    return [
        one for one in data_of(person.api.get(f"{place.api}/today")) if one["business_day"] == "2026-06-01"
    ]


def test_tasks_are_made_days_ahead_with_their_three_times(world, form):
    routine = Routine(world.manager, form, appear_minutes=30, expire_minutes=90)
    assert routine.due == ["06-01 10:00", "06-02 10:00", "06-03 10:00"]
    times = [routine.tasks[0][name][11:16] for name in ("appears_at", "due_at", "expires_at")]
    assert times == ["16:30", "17:00", "18:30"]


def test_a_new_routine_makes_nothing_that_was_due_before_it(world, form, clock):
    clock("10:30")
    assert Routine(world.manager, form, starts_on="2026-05-01").due[0] == "06-02 10:00"


def test_an_edit_moves_open_tasks_at_once_and_leaves_finished_ones(world, form, clock):
    routine = Routine(world.manager, form)
    clock("09:30")
    form.submit(world.crew, {})
    routine.change(due="15:00")
    assert routine.due == ["06-01 10:00", "06-02 15:00", "06-03 15:00"]
    routine.change(rrule="FREQ=WEEKLY;BYDAY=WE")
    assert routine.due == ["06-01 10:00", "06-03 15:00"]


def test_an_edit_does_not_wipe_out_a_missed_task(world, form, clock):
    routine = Routine(world.manager, form)
    clock("13:00")
    routine.change(rrule="FREQ=WEEKLY;BYDAY=SU")
    assert [one["state"] for one in routine.tasks] == ["missed"]


def test_two_schedulers_after_days_of_silence_leave_no_gap_and_no_duplicate(world, form, clock):
    routine = Routine(world.manager, form, "FREQ=DAILY;BYHOUR=10,18")

    def plan():
        with world.transaction(tenant_id=world.tenant_id):
            task_planner.plan_all()

    clock("09:00", day=6)
    at_once(plan, plan)
    world.let_a_night_pass()
    assert routine.due == [f"06-0{day} {hour}:00" for day in range(1, 10) for hour in (10, 18)][:-1]
    assert [one["state"] for one in routine.tasks].count("missed") == 10
    assert notices_of(world.manager, world.downtown) == ["Missed: “Line check”"] * 10


def test_a_pause_makes_no_tasks_and_its_days_are_not_made_up_for(world, form, clock):
    routine = Routine(world.manager, form)
    routine.change(paused=True)
    assert routine.due == []
    clock("08:00", day=5)
    routine.change(paused=False)
    assert routine.due[0] == "06-05 10:00"


def test_a_routine_waits_for_its_form_and_stops_with_it(world, clock):
    routine = Routine(world.manager, form := world.draft())
    assert routine.due == []
    data_of(world.manager.api.post(f"{form.api}/publish", json={}))
    world.run_jobs()
    assert len(routine.due) == 3
    world.sql("UPDATE form_versions SET status = 'archived' WHERE form_id = %s", form.id)
    clock("13:00")
    world.run_jobs()
    assert own(world.crew, world.downtown) == []
    assert notices_of(world.manager, world.downtown) == []


def test_a_routine_in_the_trash_keeps_its_past_and_can_be_restored(world, form, clock):
    routine = Routine(world.manager, form)
    clock("13:00")
    assert world.manager.api.delete(routine.api).status_code == 204
    assert routine.due == ["06-01 10:00"]
    [restore] = world.manager.pages.html(f"{world.downtown.url}/trash").xpath("//main//form/@action")
    world.manager.pages.send(restore)
    assert len(routine.due) == 4
    world.manager.pages.send(f"{routine.url}/delete")
    assert routine.due == ["06-01 10:00"]


def test_a_change_of_time_zone_moves_the_tasks(world, form):
    routine = Routine(world.manager, form)
    settings = {"name": "Downtown", "time_zone": "America/Denver", "day_cutoff": "04:00"}
    assert world.owner.pages.send(f"{world.downtown.url}/settings", settings).status_code == 302
    world.run_jobs()
    assert routine.due[:2] == ["06-01 09:00", "06-02 09:00"]


def test_a_task_is_for_the_location_a_role_or_a_person(world, form):
    people = (world.crew, world.member(Role.CREW), world.manager)
    seen = []
    for whose in ({}, {"role": "crew"}, {"role": "manager"}, {"user_id": str(world.crew.id)}):
        routine = Routine(world.manager, form, **whose)
        seen.append([len(own(one, world.downtown)) for one in people])
        routine.change(paused=True)
    assert seen == [[1, 1, 1], [1, 1, 0], [0, 0, 1], [1, 0, 0]]


def test_once_per_person_follows_the_team(world, form, clock):
    first = world.crew
    routine = Routine(world.manager, form, role="crew", per_person=True)
    second = world.member(Role.CREW)
    world.run_jobs()
    clock("09:30")
    form.submit(first, {})
    assert [[one["state"] for one in own(person, world.downtown)] for person in (first, second)] == [
        ["on_time"],
        ["due"],
    ]
    assert {one["user_id"] for one in routine.tasks} == {str(first.id), str(second.id)}


def test_it_is_not_for_those_who_cannot_do_it(world, clock):
    private = world.form(fill={"any": ["manager"]})
    anonymous = world.form(field("stars", "rating"), purpose="evaluation", anonymous=True)
    cases = [
        (private, {"role": "crew"}, "role"),
        (private, {"user_id": str(world.neighbor.id)}, "user_id"),
        (anonymous, {}, "form_id"),
    ]
    for form, whose, path in cases:
        refusal = world.manager.api.post(
            f"{form.api}/routines", json={"rrule": "FREQ=DAILY", "due": "10:00", **whose}
        )
        assert list(refusal.json["errors"]) == [path]
    Routine(world.manager, private)
    assert own(world.crew, world.downtown) == []
