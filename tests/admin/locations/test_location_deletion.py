"""Deleting a location that was added by mistake."""

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import OpenPage, data_of
from tests.support.directory import Table
from tests.support.routines import Routine


@pytest.fixture
def url(world):
    return f"{world.head_office.url}/organization/locations/{world.airport.id}"


def names(world):
    return [place["name"] for place in data_of(world.owner.api.get("/api/v1/workspaces"))]


@pytest.mark.parametrize("jobs_ran", [True, False])
def test_a_location_with_only_what_the_head_office_gave_it_is_deleted(world, url, jobs_ran):
    routine = Routine(world.owner, world.form(place=world.head_office))
    data_of(world.owner.api.put(f"{routine.api}/rollout", json={"locations": [str(world.airport.id)]}))
    if jobs_ran:
        world.run_jobs()
        assert world.sql("SELECT FROM tasks WHERE workspace_id = %s", world.airport.id)
    for page in ("", "/fill", "/forms", "/people", "/shifts", "/inbox"):
        world.owner.pages.read(world.airport.url + page)
    invited = world.member(Role.CREW, world.airport)
    world.owner.pages.send(f"{world.airport.url}/members/{invited.membership_id}/remove")

    first, second = (
        OpenPage(world.owner, url.replace(world.head_office.url, world.airport.url)) for _ in range(2)
    )
    assert "“Airport” was deleted." in first.press("Delete this location").text
    assert "already been deleted" in second.press("Delete this location").text
    assert "Airport" not in names(world)
    world.run_jobs()
    assert world.sql("SELECT FROM outbox WHERE tenant_id = %s AND failures > 0", world.tenant_id) == []
    assert world.sql("SELECT exceptions FROM routines WHERE id = %s", routine.id) == [([],)]
    assert "Airport" in world.owner.pages.read(f"{world.head_office.url}/changes")
    assert world.owner.pages.get("/", follow_redirects=True).status_code == 200


def test_a_location_that_is_not_empty_says_what_it_has(world, url):
    stale = OpenPage(world.owner, url)
    world.form(place=world.airport).send(world.neighbor, {"note": "Ice"})
    contacts = Table(world, "contacts", world.airport)
    contacts.discard(contacts.add(name="Plumber", phone="911"))
    page = stale.press("Delete this location")
    assert "“Airport” is not empty, so it was not deleted." in page.text
    assert "Submissions and drafts 1 Members and invitations 1 Forms 1 Items in its trash 1" in page.text
    assert ("Delete this location" in page.text, "Airport" in names(world)) == (False, True)


def test_only_the_organizations_admins_delete_and_never_the_head_office(world, url):
    assert (
        world.neighbor.pages.send(
            f"{url}/delete".replace(world.head_office.url, world.airport.url)
        ).status_code
        == 403
    )
    assert (
        world.owner.pages.send(
            f"{url}/delete".replace(str(world.airport.id), str(world.head_office.id))
        ).status_code
        == 404
    )
    assert len(names(world)) == 3
