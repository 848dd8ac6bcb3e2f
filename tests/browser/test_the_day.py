import datetime as dt

import pytest
from playwright.sync_api import expect

from tenant_app.core.authorization import Role
from tests.support.browser import PHONE, button, labelled, violations
from tests.support.offline import cut, reconnect
from tests.support.pdfs import pdf_text
from tests.support.pictures import photo
from tests.support.routines import COOLER, Routine
from tests.support.services import eventually
from tests.support.world import Person, field


def link(within, name):
    return within.get_by_role("link", name=name, exact=True)


def listed(page, name):
    return page.locator(f'[data-list="{name}"]')


def tick(page, item, answer):
    page.get_by_role("radiogroup", name=item).get_by_text(answer, exact=True).tap()


def test_a_warm_cooler_goes_from_the_schedule_through_an_action_to_the_binder(world, visit, soon):
    manager = visit(world.manager)
    link(manager, "Browse the starters").click()
    link(manager, "Cooler and freezer log").click()
    labelled(manager, "Schedule it like this").uncheck()
    button(manager, "Use it as it is").click()
    link(manager, "Routines").click()
    link(manager, "New routine").click()
    labelled(manager, "At a set time").check()
    labelled(manager, "Due at").fill(soon)
    labelled(manager, "For").select_option(label="Crew")
    expect(manager.locator("#coming li")).to_have_count(5)
    expect(manager.locator("#coming")).not_to_contain_text("at opening")
    button(manager, "Save").click()
    expect(manager.get_by_text("Any crew member")).to_be_visible()

    phone = visit(world.crew, screen=PHONE)
    link(listed(phone, "due"), "Cooler and freezer log").tap()
    for unit, reading in (("Walk-in cooler", "48"), ("Reach-in cooler", "38"), ("Freezer", "-5")):
        phone.get_by_role("textbox", name=unit, exact=True).fill(reading)
    expect(phone.get_by_text("This will be marked as failed.").filter(visible=True)).to_have_count(1)
    phone.get_by_label("What did you do about “Walk-in cooler”?").fill("Shut the door and moved the milk")
    button(phone, "Submit").tap()
    phone.get_by_role("link", name="Walk-in cooler: 48").tap()
    labelled(phone, "Comment").fill("It reads 39 now")
    labelled(phone, "Photo").set_input_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo()})
    button(phone, "Mark as done").tap()
    expect(phone.get_by_text("To verify")).to_be_visible()

    link(manager, "Dashboard").click()
    expect(manager.get_by_role("link", name="Walk-in cooler: 48")).to_have_count(2)  # Its action, and itself.
    manager.get_by_role("link", name="Walk-in cooler: 48").first.click()
    button(manager, "Verify").click()
    expect(manager.get_by_text("Verified by Manager")).to_be_visible()
    link(manager, "Dashboard").click()
    link(manager, "Binder").click()
    with manager.expect_download(timeout=60_000) as download:
        button(manager, "Make the binder").click()
    text = pdf_text(download.value.path().read_bytes())
    for part in (
        "48 °F · Failed 38 °F -5 °F Crew On time",
        "Shut the door and moved the milk",
        "Marked as done by Crew",
        "It reads 39 now",
        "Verified by Manager",
    ):
        assert part in text


@pytest.fixture
def routine(world, soon):
    items = [field(key, "check", required=True) for key in ("floors", "doors", "lights")]
    return Routine(world.manager, world.form(*items, COOLER, title="Closing", purpose="checklist"), due=soon)


@pytest.fixture
def cook(world):
    return world.member(Role.CREW, person=Person(world, "cook"))


def test_today_follows_the_clock_with_no_network(world, routine, device, network):
    page = device(world.crew)
    cut(network, page)
    page.goto(network.url)
    expect(link(listed(page, "due"), "Closing")).to_be_visible()
    assert violations(page) == []
    for minutes, name in ((40, "overdue"), (160, "over"), (24 * 60, "due")):
        page.clock.set_fixed_time(dt.datetime.now(dt.UTC) + dt.timedelta(minutes=minutes))
        page.reload()
        expect(listed(page, name).get_by_text("Closing")).to_be_visible()


def test_two_people_see_each_others_items_as_they_go(world, routine, cook, visit):
    first, second = (visit(one, screen=PHONE) for one in (world.crew, cook))
    link(listed(first, "due"), "Closing").tap()
    tick(first, "Floors", "Pass")
    labelled(first, "Cooler").fill("38")
    button(first, "Save my part, and leave the rest").tap()
    expect(listed(first, "due").get_by_text("Started")).to_be_visible()

    link(listed(second, "due"), "Closing").tap()
    expect(labelled(second, "Cooler")).to_have_value("38")
    expect(second.locator('[data-field="floors"] .credit')).to_contain_text("Crew, ")
    tick(second, "Doors", "Pass")
    tick(second, "Lights", "N/A")
    assert violations(second) == []
    button(second, "Submit").tap()
    expect(second.get_by_text("Submitted. Thank you!")).to_be_visible()
    [stored] = routine.form.submissions(world.manager)
    crew, other = str(world.crew.id), str(cook.id)
    by = {one["key"]: one["by_id"] for one in stored["marks"]}
    assert (by, len(stored["marks"])) == ({"floors": crew, "temp": crew, "doors": other, "lights": other}, 4)


def test_offline_work_merges_item_by_item(world, routine, cook, visit, device, network):
    away = device(world.crew)
    cut(network, away)
    away.goto(network.url)
    link(listed(away, "due"), "Closing").tap()
    tick(away, "Floors", "Fail")
    labelled(away, "Cooler").fill("38")

    online = visit(cook, screen=PHONE)
    link(listed(online, "due"), "Closing").tap()
    for item in ("Floors", "Doors", "Lights"):
        tick(online, item, "Pass")
    button(online, "Submit").tap()
    expect(online.get_by_text("Submitted. Thank you!")).to_be_visible()

    tick(away, "Lights", "N/A")
    button(away, "Save my part, and leave the rest").tap()
    link(away, "Back to Today").tap()
    expect(away.locator("#outbox")).to_be_visible()
    reconnect(network, away)
    eventually(lambda: "temp" in routine.form.submissions(world.manager)[0]["values"])
    [stored] = routine.form.submissions(world.manager)
    assert stored["values"] == {"floors": "pass", "doors": "pass", "lights": "na", "temp": 38}
    assert len(stored["marks"]) == 6
    expect(listed(away, "over").get_by_text("On time")).to_be_visible()


def test_today_gives_no_all_clear_while_an_action_is_open(world, visit, soon):
    form = world.form(COOLER | {"on_fail": ["action"]})
    Routine(world.manager, form, due=soon, appear_minutes=1)
    page = visit(world.crew, f"{world.downtown.url}/fill", PHONE)
    expect(page.get_by_text("Nothing is due right now.")).to_be_visible()
    form.submit(world.crew, {"temp": 50})
    world.run_jobs()
    page.reload()
    expect(page.get_by_role("heading", name="Your corrective actions")).to_be_visible()
    expect(page.get_by_text("Nothing is due right now.")).to_be_hidden()
