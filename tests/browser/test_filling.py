import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, button, labelled
from tests.support.services import eventually
from tests.support.world import NOTE

TEMP = {"key": "temp", "type": "temperature", "label": "Freezer", "required": True, "pass": {"max": 0}}
SHUT = {"key": "shut", "type": "boolean", "label": "Door shut?"}
WHY = NOTE | {"show_when": {"field": "shut", "op": "equals", "value": False}}


@pytest.fixture
def form(world):
    return world.form(TEMP, SHUT, WHY)


@pytest.fixture
def page(world, visit, form):
    return visit(world.crew, form.fill, PHONE)


def submit(page):
    button(page, "Submit").tap()
    expect(page.get_by_text("Submitted. Thank you!")).to_be_visible()


def submitted(world, form):
    return [one["values"] for one in form.submissions(world.crew)]


def test_typing_saves_a_draft_that_another_device_carries_on(world, visit, form, page):
    labelled(page, "Freezer").fill("10")
    expect(page.get_by_text("This will be marked as failed.")).to_be_visible()
    button(page, "Plus or minus").tap()
    expect(page.get_by_text("This will be marked as failed.")).to_be_hidden()
    expect(page.get_by_text("Draft saved")).to_be_visible()
    submit(visit(world.crew, form.fill, PHONE))
    assert submitted(world, form) == [{"temp": -10}]


def test_a_refused_submit_goes_to_the_field_and_keeps_the_rest(page):
    labelled(page, "No").tap()
    labelled(page, "Note").fill("Delivery")
    button(page, "Submit").tap()
    expect(labelled(page, "Freezer")).to_be_focused()
    expect(labelled(page, "Freezer")).to_have_accessible_description(
        "Should be 0 °F or below. This is required."
    )
    expect(labelled(page, "Note")).to_have_value("Delivery")
    button(page, "Clear").tap()
    expect(labelled(page, "Note")).to_be_hidden()


def test_an_ended_session_signs_in_again_with_every_answer_kept(world, form, page, mailbox):
    world.sql("DELETE FROM browser_sessions WHERE user_id = %s", world.crew.id)
    labelled(page, "Freezer").fill("-4")
    labelled(page, "No").tap()
    labelled(page, "Note").fill("Written after hours")
    button(page, "Submit").tap()
    labelled(page, "E-mail").fill(world.crew.email)
    button(page, "E-mail me a link").tap()
    eventually(lambda: mailbox.to(world.crew.email))
    page.goto(mailbox.link_for(world.crew.email))
    button(page, "Sign in").tap()
    expect(labelled(page, "Note")).to_have_value("Written after hours")
    submit(page)
    assert submitted(world, form) == [{"temp": -4, "shut": False, "note": "Written after hours"}]


def test_a_submit_whose_reply_is_lost_is_stored_once(world, form, page):
    labelled(page, "Freezer").fill("-4")
    page.route(f"**{form.fill}", lambda route: (route.fetch(), route.abort()), times=1)
    button(page, "Submit").tap()
    expect(page.get_by_text("There is no connection.")).to_be_visible()
    page.reload()
    submit(page)
    assert submitted(world, form) == [{"temp": -4}]
    page.goto(form.fill)
    expect(labelled(page, "Freezer")).to_be_empty()
