import pytest
from playwright.sync_api import expect

from tests.support.browser import button, drag, labelled, saved
from tests.support.builder import Builder


@pytest.fixture
def form(world):
    return world.draft(*({"key": key.lower(), "type": "text", "label": key} for key in "ABC"))


@pytest.fixture
def page(world, visit, form):
    return visit(world.manager, f"{form.url}/edit")


def labels(world, form):
    return [field["label"] for field in Builder(world.manager, form).fields.values()]


def test_dragging_a_card_reorders_the_form(world, form, page):
    drag(page, button(page, "Edit “A”"), button(page, "Edit “C”"), down=0.8)
    saved(page)
    expect(page.locator("#canvas .question")).to_have_text(["B", "C", "A"])
    assert labels(world, form) == ["B", "C", "A"]


def test_what_is_typed_just_before_leaving_a_field_is_saved_to_that_field(world, form, page):
    button(page, "Edit “A”").click()
    labelled(page, "Question").fill("Quick")
    button(page, "Edit “B”").click()
    expect(labelled(page, "Question")).to_have_value("B")
    assert labels(world, form) == ["Quick", "B", "C"]


def test_a_save_leaves_the_input_in_focus_alone(world, form, page):
    button(page, "Edit “A”").click()
    labelled(page, "Question").fill("Walk ")
    saved(page)
    page.keyboard.type("in")
    expect(button(page, "Edit “Walk in”")).to_be_visible()


def test_a_change_made_without_a_connection_is_sent_when_it_returns(world, form, page):
    button(page, "Edit “A”").click()
    expect(labelled(page, "Question")).to_have_value("A")
    page.context.set_offline(True)
    labelled(page, "Question").fill("Later")
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    page.context.set_offline(False)
    saved(page)
    assert labels(world, form)[0] == "Later"
