import pytest

from tests.builder.test_versions import in_hours
from tests.support.builder import Builder
from tests.support.clients import data_of, html_of, text_of
from tests.support.documents import Doc, text
from tests.support.world import definition


def note_urls(response):
    return html_of(response).xpath("//form[contains(@action, '/note')]/@action")


def notes(person, thing):
    listed = data_of(person.api.get(f"{thing.api}/versions"))
    return [(version["version"], version["note"]) for version in listed]


def test_publishing_takes_a_note_which_is_listed_and_can_be_corrected(world):
    form, pages = world.form(), world.manager.pages
    builder = Builder(world.manager, form)
    builder.change("note", {"label": "Remark"})
    [url] = note_urls(builder.post("publish"))
    pages.send(url, {"note": " <b>New</b> limit\r\nAsked by Ana "})
    listed = pages.get(f"{form.url}/versions")
    assert "<b>New</b> limit Asked by Ana Edit the note" in text_of(listed)
    assert notes(world.manager, form) == [(2, "<b>New</b> limit\nAsked by Ana"), (1, "")]

    second, first = note_urls(listed)
    assert pages.send(second, {"note": "x" * 1001}).status_code == 422
    pages.send(first, {"note": "The first"})
    pages.send(second, {"note": ""})
    assert notes(world.manager, form) == [(2, ""), (1, "The first")]
    assert "What changed: The first" in world.owner.pages.read(f"{world.head_office.url}/changes")


def test_a_scheduled_version_goes_live_with_its_note_and_the_next_starts_without(world):
    form = world.form()
    builder = Builder(world.manager, form)
    builder.change("note", {"label": "Second"})
    world.manager.pages.send(*note_urls(builder.post("publish", {"at": in_hours(5)})), {"note": "For spring"})
    assert notes(world.manager, form)[0] == (None, "For spring")
    world.let_time_pass("1 day")
    form.republish(world.manager, definition(title="Third"))
    assert notes(world.manager, form) == [(3, ""), (2, "For spring"), (1, "")]


def test_the_api_takes_a_note_and_publishing_again_without_one_keeps_it(world):
    form, api = world.draft(), world.manager.api
    assert api.post(f"{form.api}/publish", json={"note": "x" * 1001}).status_code == 422
    assert notes(world.manager, form) == []
    assert data_of(api.post(f"{form.api}/publish", json={"note": "First"})) == {"version": 1}
    data_of(api.post(f"{form.api}/publish", json={}))
    assert notes(world.manager, form) == [(1, "First")]


@pytest.mark.parametrize("body", [{}, {"json": {"anything": 1}}, {"content_type": "application/json"}])
def test_the_api_publishes_with_any_other_body_or_none(world, body):
    assert data_of(world.manager.api.post(f"{world.draft().api}/publish", **body)) == {"version": 1}


def test_a_document_takes_notes_in_the_same_ways(world):
    document, pages = Doc.draft(world, text("One")), world.owner.pages
    assert document.send("publish", {"note": "x" * 1001}).status_code == 422
    document.send("publish", {"note": "On the page"})
    document.save(text("Two"))
    document.publish(note="By the API")
    listed = pages.get(f"{document.url}/versions")
    assert "On the page Edit the note" in text_of(listed)
    pages.send(note_urls(listed)[1], {"note": "Corrected"})
    assert notes(world.owner, document) == [(2, "By the API"), (1, "Corrected")]
