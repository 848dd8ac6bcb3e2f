"""Two people on one checklist."""

import datetime as dt
import itertools

import pytest

from tenant_app.core.authorization import Role
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.routines import COOLER, Device, Routine
from tests.support.world import Person, at_once, definition, field

ITEMS = [field(key, "check", required=True) for key in ("floors", "doors", "lights")]


@pytest.fixture
def cook(world):
    return world.member(Role.CREW, person=Person(world, "cook"))


@pytest.fixture
def begin(world, cook, clock):
    def both(*fields, **settings):
        routine = Routine(world.manager, world.form(*fields, **settings))
        clock("09:10")
        return routine, *(Device(one, routine.form, routine.tasks[0]) for one in (world.crew, cook))

    return both


def stored(world, routine):
    [submission] = routine.form.submissions(world.manager)
    return submission


def test_each_sees_the_others_items_and_each_item_records_who_and_when(world, begin, clock):
    routine, crew, cook = begin(*ITEMS)
    crew.answer(floors="pass").sync()
    assert 'data-credit="Crew, 9:10' in cook.sync().json["items"]
    assert routine.form.submissions(world.manager) == []
    clock("09:20")
    cook.answer(doors="fail", lights="na").submit()
    submission = stored(world, routine)
    assert submission["values"] == {"floors": "pass", "doors": "fail", "lights": "na"}
    assert routine.tasks[0]["state"] == "on_time"
    page = world.crew.pages.read(f"{world.downtown.url}/submissions/{submission['id']}")
    for shown in (page, pdf_text(pdf_of(world, world.manager, world.downtown, submission["id"]))):
        assert "Floors Pass Crew, 9:10 AM" in shown
        assert "Lights N/A Cook, 9:20 AM" in shown
    own = [one.person.pages.read(f"{world.downtown.url}/submissions") for one in (crew, cook)]
    assert ["Done together" in page for page in own] == [True, False]


@pytest.mark.parametrize(("order", "part"), list(itertools.product((1, -1), ({}, {"part": "1"}))))
def test_the_later_answer_stands_whichever_arrives_first_and_both_are_kept(world, begin, clock, order, part):
    routine, crew, cook = begin(ITEMS[0], COOLER)
    crew.answer(floors="fail", temp="38").press(**part)
    clock("09:20")
    cook.answer(floors="pass").press()
    clock("13:00")
    assert [phone.send().status_code for phone in (crew, cook)[::order] * 2] == [200] * 4
    submission = stored(world, routine)
    assert (submission["values"], submission["failed"]) == ({"floors": "pass", "temp": 38}, [])
    assert [one["value"] for one in submission["marks"] if one["key"] == "floors"] == ["pass", "fail"]
    assert (routine.tasks[0]["state"], routine.tasks[0]["sent_later"]) == ("on_time", True)
    page = world.manager.pages.html(f"{world.downtown.url}/submissions/{submission['id']}")
    assert page.xpath("//dd[@class='credit']/del/text()") == ["Fail"]


def test_a_clock_that_is_ahead_does_not_win(world, begin, clock):
    routine, crew, cook = begin(ITEMS[0])
    crew.ahead = dt.timedelta(hours=3)
    crew.answer(floors="fail").sync()
    clock("09:15")
    cook.answer(floors="pass").submit()
    assert stored(world, routine)["values"] == {"floors": "pass"}


def test_parts_add_up_for_whoever_submits_and_an_unfinished_submit_is_refused_whole(world, begin):
    routine, crew, cook = begin(*ITEMS)
    assert set(crew.answer(floors="pass").press().send().json["errors"]) == {"values.doors", "values.lights"}
    crew.submit(part="1")
    assert routine.tasks[0]["state"] == "due"
    assert "Floors Pass Crew" in world.manager.pages.read(
        f"{world.downtown.url}/tasks/{routine.tasks[0]['id']}"
    )
    cook.answer(doors="pass", lights="pass").submit(part="1")
    assert routine.tasks[0]["state"] == "due"
    cook.page.pop("part")
    cook.submit()
    assert len(stored(world, routine)["values"]) == 3


def test_two_who_begin_at_the_same_instant_share_one(world, begin):
    routine, crew, cook = begin(*ITEMS[:2])
    at_once(crew.answer(floors="pass").sync, cook.answer(doors="pass").sync)
    crew.submit()
    assert stored(world, routine)["values"] == {"floors": "pass", "doors": "pass"}


def test_a_failure_that_arrives_after_the_submit_opens_its_action(world, begin, clock):
    routine, crew, cook = begin(COOLER | {"on_fail": ["note", "action"]})
    crew.answer(temp="38").submit()
    clock("09:30")
    cook.answer(**{"temp": "48", "temp-note": "Shut the door"}).submit()
    assert stored(world, routine)["values"] == {"temp": 48, "temp-note": "Shut the door"}
    [action] = world.manager.api.get(f"{world.downtown.api}/actions").json["data"]
    assert action["assignee_id"] == str(cook.person.id)


def test_a_locked_checklist_keeps_late_work_beside_what_was_submitted(world, begin, clock):
    routine, crew, cook = begin(ITEMS[0], lock=True)
    crew.answer(floors="pass").submit()
    clock("09:30")
    cook.answer(floors="fail").submit()
    submission = stored(world, routine)
    assert (submission["values"], len(submission["marks"])) == ({"floors": "pass"}, 2)


def test_a_restricted_answer_is_not_shown_to_the_colleague(begin):
    _, crew, cook = begin(ITEMS[0], field("code", read={"any": ["manager"]}))
    crew.answer(floors="pass", code="7731 left").sync()
    assert "7731 left" not in cook.sync().json["items"]


def test_a_private_form_is_not_shared(world, begin):
    routine, crew, cook = begin(field("note"), read={"any": ["manager"]})
    crew.answer(note="Mine").sync()
    assert "Mine" not in cook.sync().text
    cook.answer(note="Theirs").submit()
    assert stored(world, routine)["values"] == {"note": "Theirs"}
    assert routine.tasks[0]["state"] == "on_time"


def test_work_on_a_task_that_has_gone_or_on_an_older_version_is_not_lost(world, begin):
    routine, crew, cook = begin(field("note"))
    routine.form.republish(world.manager, definition(field("note"), field("more")))
    Device(world.manager, routine.form, routine.tasks[0]).answer(more="New").sync()
    crew.answer(note="Old version").submit()
    routine.change(paused=True)
    cook.page["task"] = "00000000-0000-0000-0000-000000000009"
    cook.answer(note="No task").submit()
    assert [one["values"] for one in routine.form.submissions(world.manager)] == [
        {"note": "No task"},
        {"note": "Old version"},
    ]


def test_retention_erases_the_answer_that_did_not_stand_too(world, begin, clock):
    _, crew, cook = begin(field("guest", pii=True), retention_days=1)
    crew.answer(guest="Zelda Quill").sync()
    clock("09:30")
    cook.answer(guest="Zelda Quince").submit()
    assert "marks" in world.tables_holding("Quill")
    clock("09:00", day=3)
    world.let_a_night_pass()
    assert world.tables_holding("Zelda") == set()
