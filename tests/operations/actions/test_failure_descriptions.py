"""Actions and notices name a failure as it was recorded."""

import io

from tenant_app.core.authorization import Role
from tests.support.clients import data_of
from tests.support.failures import FOODS, HOT_HOLDING, LOUD_COOLER, actions_in, start_checklist
from tests.support.pictures import photo
from tests.support.routines import Device
from tests.support.services import text_in
from tests.support.world import NOTE, Person, field

WARM = {"temp": 55, "temp-note": "Shut the door"}


def url_of_action(world):
    [action] = actions_in(world)
    return f"{world.downtown.url}/actions/{action['id']}"


def test_a_failing_cell_is_named_by_its_row_and_its_food_everywhere(world, mailbox):
    data_of(world.manager.api.put(f"{world.downtown.api}/notices/preference", json={"pace": "daily"}))
    world.form(HOT_HOLDING).submit(world.crew, {"foods": FOODS, "foods-note": "Reheated it"})
    world.let_a_night_pass()
    named = "Hot holding, row 6 (Chili), Temp"
    page = world.crew.pages.read(url_of_action(world))
    assert f"{named} 118 °F Failed Should be 135 °F or above. Crew ·" in page
    assert "151 °F" not in page
    assert f"{named}: 118 °F" in text_in(mailbox.to(world.manager.email)[0])
    for person, path in ((world.crew, "fill"), (world.manager, "actions"), (world.manager, "notices")):
        assert f"{named}: 118 °F" in person.pages.read(f"{world.downtown.url}/{path}")
    [failure] = actions_in(world)[0]["failures"]
    assert (failure["row"], failure["value"], failure["limits"]["min"]) == (6, 118, 135)


def test_an_action_keeps_its_failure_beside_the_correction_and_a_later_failure(world, clock):
    assert world.manager
    sent = world.form(LOUD_COOLER).send(world.crew, WARM)
    clock("09:00")
    data_of(sent.post(world.manager, "revisions", values={"temp": 38}))
    corrected = "Corrected to 38 °F by Manager on Jun 1, 2026, 9:00 AM."
    assert f"Cooler: 55 °F {corrected}" in world.manager.pages.read(f"{world.downtown.url}/actions")
    clock("10:00")
    data_of(sent.post(world.manager, "revisions", values={"temp": 60, "temp-note": "Called for service"}))
    page = world.manager.pages.read(url_of_action(world))
    assert "55 °F Failed Should be 41 °F or below. Crew · Jun 1, 2026, 8:00 AM" in page
    assert f"Shut the door {corrected} Failed again Cooler 60 °F" in page
    assert [failure["value"] for failure in actions_in(world)[0]["failures"]] == [55, 60]
    notices = world.manager.pages.html(f"{world.downtown.url}/notices").xpath("//main//ul/li[@class='row']")
    assert [notice.xpath(".//strong/text()") for notice in notices] == [
        ["Cooler: 60\u00a0°F"],
        ["Cooler: 55\u00a0°F"],
    ]


def test_an_action_with_no_failure_behind_it_does_not_show_a_passing_answer_as_one(world):
    sent = world.form(LOUD_COOLER).send(world.crew, WARM)
    data_of(sent.post(world.manager, "revisions", values={"temp": 38}))
    world.sql("DELETE FROM failures WHERE submission_id = %s", sent.id)
    for url in (url_of_action(world), f"{world.downtown.url}/actions", world.downtown.url):
        page = world.manager.pages.read(url)
        assert ("Cooler" in page, "38 °F" in page) == (True, False)


def test_the_action_of_an_unfinished_checklist_is_seen_through_and_keeps_its_photo(world, clock):
    cook = world.member(Role.CREW, person=Person(world, "cook"))
    crew = start_checklist(world, clock, LOUD_COOLER, NOTE, field("unit", "image"))
    crew.answer(temp="58", **{"temp-note": "Shut the door"}).sync()
    url = url_of_action(world)
    assert "This checklist has not been submitted." in world.crew.pages.read(url)
    Device(cook, crew.form, {"id": crew.page["task"]}).answer(note="Mopped").sync()
    for posted in (
        {"deed": "assigned", "assignee_id": cook.id, "due_at": "2026-06-02T09:00"},
        {"deed": "commented", "text": "Iced", "photo": (io.BytesIO(photo()), "now.jpg")},
        {"deed": "verified"},
    ):
        assert world.manager.pages.send(url, posted).status_code == 302
    for person in (world.crew, cook):
        [link] = person.pages.html(url).xpath("//a[.='Open the checklist']/@href")
        assert "Mopped" in person.pages.read(link)
    crew.submit()
    [picture] = world.manager.pages.html(url).xpath("//main//a[img]/@href")
    assert world.manager.pages.get(picture).status_code == 200
    assert [action["status"] for action in actions_in(world)] == ["verified"]
