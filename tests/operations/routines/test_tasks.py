import datetime as dt

import pytest

from tests.support.clients import data_of
from tests.support.routines import Device, Routine, notices_of
from tests.support.services import text_in
from tests.support.world import Sent, at_once


@pytest.fixture
def routine(world, clock):
    """Shows from 09:00, is due at 10:00, and expires at 12:00."""
    return Routine(world.manager, world.form())


def lists(person, place):
    sections = person.pages.html(f"{place.url}/fill").xpath("//*[@data-list]")
    return {one.get("data-list"): len(rows) for one in sections if (rows := one.xpath(".//li"))}


@pytest.mark.parametrize(
    ("time", "state"), [("08:30", "upcoming"), ("09:59", "on_time"), ("10:01", "late"), ("12:01", "missed")]
)
def test_a_task_ends_by_when_its_form_was_submitted(world, routine, clock, time, state):
    clock(time)
    routine.form.submit(world.crew, {})
    assert routine.tasks[0]["state"] == state
    assert (
        data_of(world.manager.api.get(f"{world.downtown.api}/tasks?state={state}&to=2026-06-01"))
        == routine.tasks[:1]
    )


def test_today_sorts_tasks_by_what_is_overdue_due_and_next(world, clock):
    Routine(world.manager, world.form(), "FREQ=WEEKLY;BYDAY=MO;BYHOUR=9,12,13,20")
    clock("12:30")
    assert lists(world.crew, world.downtown) == {"over": 1, "overdue": 1, "due": 1, "upcoming": 1}
    assert "Today" in world.crew.pages.html("/").findtext(".//h1")


def test_work_done_offline_counts_by_when_it_was_done_and_is_marked(world, routine, clock):
    clock("09:40")
    phone = Device(world.crew, routine.form, routine.tasks[0]).answer(note="Fine").press()
    clock("15:00")
    assert routine.tasks[0]["state"] == "missed"
    receipt = phone.send().json["location"]
    task = routine.tasks[0]
    assert (task["state"], task["sent_later"], task["done_at"][11:16]) == ("on_time", True, "16:40")
    assert "On time Sent later" in world.manager.pages.read(receipt)


def test_a_clock_that_is_set_back_does_not_make_late_work_on_time(world, routine, clock):
    clock("11:00")
    Device(world.crew, routine.form, routine.tasks[0], ahead=dt.timedelta(minutes=-90)).answer(
        note="x"
    ).submit()
    assert (routine.tasks[0]["state"], routine.tasks[0]["sent_later"]) == ("late", False)


def test_the_manager_hears_once_when_it_is_overdue_and_once_when_it_is_missed(world, routine, clock, mailbox):
    for time in ("09:59", "10:01", "10:30", "12:01", "13:00"):
        clock(time)
        world.let_a_night_pass()
    assert notices_of(world.manager, world.downtown) == ["Missed: “Line check”", "Overdue: “Line check”"]
    assert notices_of(world.owner, world.downtown) == notices_of(world.crew, world.downtown) == []
    overdue, _ = mailbox.to(world.manager.email)
    assert "Jun 1, 2026, 10:00" in text_in(overdue)
    assert (url := f"{world.downtown.url}/tasks/{routine.tasks[0]['id']}") in text_in(overdue)
    assert "Missed" in world.manager.pages.read(url)


def test_an_open_tasks_page_leads_whoever_may_do_it_to_its_form(world, routine, clock):
    task_id = routine.tasks[0]["id"]

    def leads(person, time):
        clock(time)
        page = person.pages.get(f"{world.downtown.url}/tasks/{task_id}")
        assert page.status_code == 200
        return f"{routine.form.fill}?task={task_id}" in page.text

    assert [leads(world.viewer, "10:30"), leads(world.manager, "10:30")] == [False, True]
    assert not leads(world.manager, "13:00")


def test_nobody_is_told_of_a_task_that_was_done(world, routine, clock):
    clock("09:30")
    routine.form.submit(world.crew, {})
    clock("13:00")
    world.run_jobs()
    assert notices_of(world.manager, world.downtown) == []


def test_two_submissions_at_once_complete_one_task_and_both_are_kept(world, routine, clock):
    clock("09:30")
    assert world.crew.token != world.manager.token
    sent = at_once(
        *(lambda one=one: routine.form.submit(one, {})["id"] for one in (world.crew, world.manager))
    )
    assert [one["submission_id"] in sent for one in routine.tasks] == [True, False, False]
    assert len(routine.form.submissions(world.manager)) == 2


def test_a_submission_in_the_trash_does_not_count(world, routine, clock):
    clock("09:30")
    sent = Sent(world.downtown, routine.form.submit(world.crew, {})["id"])
    states = []
    for step in (lambda: world.manager.api.delete(sent.api), lambda: sent.post(world.manager, "restore")):
        step()
        world.run_jobs()
        states.append(routine.tasks[0]["state"])
    assert states == ["due", "on_time"]


def test_the_tasks_of_a_private_form_are_listed_only_for_its_readers(world, clock):
    routine = Routine(world.manager, world.form(read={"any": ["manager"]}))
    assert data_of(world.viewer.api.get(f"{world.downtown.api}/tasks?from=2026-06-01")) == []
    assert world.viewer.pages.get(f"{world.downtown.url}/tasks/{routine.tasks[0]['id']}").status_code == 404


@pytest.mark.parametrize(
    ("second_at", "state"), [("09:40", "on_time"), ("10:30", "late"), ("12:30", "missed")]
)
def test_when_one_of_two_submissions_is_trashed_the_other_counts(world, routine, clock, second_at, state):
    clock("09:30")
    first = routine.form.send(world.crew, {})
    clock(second_at)
    routine.form.send(world.manager, {})
    clock("13:00")
    world.manager.api.delete(first.api)
    world.run_jobs()
    assert [one["state"] for one in routine.tasks[:2]] == [state, "upcoming"]
    data_of(first.post(world.manager, "restore"))
    world.run_jobs()
    assert (routine.tasks[0]["state"], routine.tasks[0]["submission_id"]) == ("on_time", first.id)


def test_work_that_is_restored_counts_again_though_its_author_has_left(world, routine, clock):
    clock("09:30")
    sent = routine.form.send(world.crew, {})
    world.manager.api.delete(sent.api)
    world.run_jobs()
    world.sql("UPDATE memberships SET deleted_at = now() WHERE id = %s", world.crew.membership_id)
    clock("13:00")
    data_of(sent.post(world.manager, "restore"))
    world.run_jobs()
    assert routine.tasks[0]["state"] == "on_time"
