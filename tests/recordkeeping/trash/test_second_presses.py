"""Delete and Restore, pressed on a page that does not show that someone else already has."""

import pytest

from tests.support.clients import OpenPage, text_of
from tests.support.routes import in_workspace, requests_to
from tests.support.routines import Routine


def test_every_delete_of_something_that_goes_to_the_trash_can_be_pressed_by_a_second_person(
    app, world, real_ids
):
    ids = real_ids | {"membership_id": world.viewer.membership_id}
    posts = requests_to(app, in_workspace, workspace_id=world.downtown.id, **ids)
    deletions = [url for method, url in posts if method == "POST" and url.endswith(("/delete", "/remove"))]
    trash_size = "SELECT count(*) FROM change_log WHERE 'deleted_at' = ANY (fields) AND tenant_id = %s"
    repeated = []
    # The form goes last, since the others belong to it.
    for url in sorted(deletions, key=lambda url: url.endswith("/versions/delete")):
        before = world.sql(trash_size, world.tenant_id)
        world.owner.pages.send(url, {"typed_name": "Line check"})
        if world.sql(trash_size, world.tenant_id) != before:
            page = world.owner.pages.send(url, follow_redirects=True)
            assert (page.status_code, "is already in the trash. Owner moved" in text_of(page)) == (
                200,
                True,
            ), url
            repeated.append(url)
    assert len(repeated) >= 12


def test_a_second_delete_leads_to_the_list_and_an_edit_is_told_why_it_failed(world, clock):
    routine = Routine(world.owner, world.form())
    first, second = (OpenPage(person, routine.url) for person in (world.manager, world.owner))
    first.press("Move to the trash")
    page = second.press("Move to the trash")
    told = "“Line check” is already in the trash. Manager moved it there on Jun 1, 2026, 8:00 AM."
    assert (page.url, told in page.text) == (f"{world.downtown.url}/routines", True)
    assert told in second.press("Save").text
    assert world.owner.api.delete(routine.api).status_code == 404
    elsewhere = world.neighbor.pages.send(f"{world.airport.url}/routines/{routine.id}/delete")
    assert (elsewhere.status_code, "Line check" in elsewhere.text) == (404, False)


@pytest.fixture
def trash(world):
    return f"{world.downtown.url}/trash"


def test_a_second_restore_says_who_did(world, trash):
    routine = Routine(world.owner, world.form())
    world.owner.api.delete(routine.api)
    first, second = (OpenPage(person, trash) for person in (world.manager, world.owner))
    first.press("Restore")
    page = second.press("Restore")
    assert (page.url, "“Line check” has already been restored, by Manager" in page.text) == (trash, True)


def test_a_refused_restore_is_explained_in_the_trash(world):
    world.owner.pages.send(f"{world.head_office.url}/organization/roles/{world.role('Lead')}/delete")
    world.role("Lead")
    page = OpenPage(world.owner, f"{world.head_office.url}/trash").press("Restore")
    assert (page.status, page.html.xpath("//h1/text()")) == (422, ["Trash"])
    assert "was not restored." in page.text


def test_a_restore_that_the_plan_has_no_room_for_is_explained_in_the_trash(world, trash):
    world.owner.pages.send(f"{world.form().url}/versions/delete")
    world.form(title="Other")
    world.limit(forms=1)
    page = OpenPage(world.manager, trash).press("Restore")
    assert (page.status, page.html.xpath("//h1/text()")) == (409, ["Trash"])
    assert "“Line check” was not restored." in page.text
