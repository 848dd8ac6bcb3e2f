"""A guest whose link does not work sees the restaurant's page, and nothing that is meant for staff."""

import pytest

from tests.support.clients import Pages, html_of, page_values, text_of
from tests.support.directory import Table, personal_path, send_to, starter

PAST = "now() - interval '1 minute'"


def assert_is_the_restaurants(response, message):
    text = text_of(response)
    assert response.status_code >= 400
    assert (message in text, "Juniper · Downtown" in text) == (True, True), text
    assert "Sidework" not in html_of(response).findtext(".//title")
    assert html_of(response).xpath("//a[@href='/' or contains(@href, 'sign-in')]") == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (f"UPDATE openings SET closes_at = {PAST} WHERE form_id = %s", "This form has closed."),
        ("UPDATE openings SET most = 0 WHERE form_id = %s", "has reached its limit"),
        (f"UPDATE links SET revoked_at = {PAST} WHERE form_id = %s", "has been switched off"),
        (f"UPDATE links SET expires_at = {PAST} WHERE form_id = %s", "has been replaced"),
        (f"UPDATE forms SET deleted_at = {PAST} WHERE id = %s", "This form has closed."),
        ("UPDATE form_versions SET status = 'archived' WHERE form_id = %s", "This form has closed."),
    ],
)
def test_a_public_link_that_has_ended_says_why_and_gives_back_what_was_typed(app, world, change, message):
    guest, form = Pages(app), world.form()
    path = f"/f/{form.share(world.manager)}"
    typed = page_values(guest, path, note="Table for twelve")
    world.sql(change, form.id)
    assert_is_the_restaurants(guest.get(path), message)
    refused = guest.post(path, data=typed, headers={"Referer": f"http://localhost:8000{path}"})
    assert_is_the_restaurants(refused, message)
    assert "Table for twelve" in text_of(refused)
    assert guest.post(path, data=typed, headers={"Accept": "application/json"}).json["code"]


@pytest.mark.parametrize(
    ("column", "message"), [("expires_at", "has expired"), ("revoked_at", "switched off")]
)
def test_so_does_a_personal_link_without_naming_its_holder(app, world, column, message):
    supplier = Table(world, "suppliers").add(name="Green Valley")
    [ask] = send_to(world, starter(world, "supplier-intake"), suppliers=[supplier])
    world.sql(f"UPDATE asks SET {column} = {PAST} WHERE id = %s", ask["id"])
    response = Pages(app).get(personal_path(ask["url"]))
    assert_is_the_restaurants(response, message)
    assert "Green Valley" not in response.text


@pytest.mark.parametrize("path", ["/f/unknown", "/p/unknown", "/q/unknown"])
def test_an_unknown_link_tells_the_guest_whom_to_ask(app, path):
    response = Pages(app).get(path)
    assert (response.status_code, "Ask the restaurant" in text_of(response)) == (404, True)
    assert html_of(response).xpath("//a[@href='/']") == []
