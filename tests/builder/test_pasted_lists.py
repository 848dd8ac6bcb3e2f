"""A list under "Paste a list" is kept, and holds up Publish, until it is added or emptied."""

import pytest

from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.world import fresh

WAITING = "The list is not added yet."


@pytest.fixture
def builder(world):
    builder = Builder(world.manager, world.draft(fresh("radio")))
    builder.change("radio", {"options.paste": "Bar\nGrill", "options.label": ["Patio", "Option 2"]})
    return builder


def labels(builder):
    return [option["label"] for option in builder.fields["radio"]["options"]]


def test_it_holds_up_publishing_until_it_is_added(builder):
    assert labels(builder) == ["Patio", "Option 2"]
    assert WAITING in text_of(builder.post("publish"))
    builder.change("radio", {"do": "paste:options"})
    assert labels(builder) == ["Patio", "Bar", "Grill"]
    assert "Version 1 is live" in text_of(builder.post("publish"))


def test_emptying_it_lets_the_form_be_published(builder):
    builder.change("radio", {"options.paste": " \n"})
    assert "Version 1 is live" in text_of(builder.post("publish"))


def test_it_outlasts_undo_and_a_take_over(world, builder):
    builder.post("undo")
    other = Builder(world.owner, builder.form)
    other.post("lock/take-over")
    other.change("radio", {"label": "Station"})
    assert other.page().get_element_by_id("list-options").value == "Bar\nGrill"


def test_a_saved_field_is_not_saved_without_it(world, builder):
    builder.post("fields/radio/keep")
    url = f"{builder.form.url}/saved-fields/{builder.saved_fields()[0]}"
    [form] = html_of(world.manager.pages.get(url)).xpath("//form[.//*[@id='saved-field']]")
    reply = world.manager.pages.send(url, {**dict(form.form_values()), "options.paste": "Bar"})
    assert reply.status_code == 422
    assert WAITING in text_of(reply)
    assert html_of(reply).xpath("//details[@open]//*[@id='list-options']/text()") == ["Bar"]
