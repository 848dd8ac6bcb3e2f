"""Deleting a location that was added by mistake."""

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import OpenPage, data_of
from tests.support.directory import Table
from tests.support.routines import Routine
from tests.support.world import new_address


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


def invite_and_withdraw(world, email):
    """Invite someone to Airport and withdraw it. Return the id of the person that the invitation listed."""
    invited = world.owner.pages.send(f"{world.airport.url}/members/invite", {"email": email, "role": "crew"})
    assert invited.status_code == 302
    world.run_jobs()
    [(membership_id, person_id)] = world.sql(
        "SELECT m.id, p.id FROM memberships m JOIN people p USING (workspace_id, user_id)"
        " WHERE workspace_id = %s",
        world.airport.id,
    )
    world.owner.pages.send(f"{world.airport.url}/members/{membership_id}/remove")
    return str(person_id)


@pytest.mark.parametrize("is_in_trash", [False, True])
def test_a_person_whom_only_a_withdrawn_invitation_listed_does_not_keep_the_location(world, url, is_in_trash):
    email = new_address()
    invite_and_withdraw(world, email)
    person_id = invite_and_withdraw(world, email)
    if is_in_trash:
        Table(world, "people", world.airport).discard(person_id)
    assert "“Airport” was deleted." in OpenPage(world.owner, url).press("Delete this location").text
    assert world.sql("SELECT FROM people WHERE id = %s", person_id) == []


def test_an_invited_person_whose_record_was_filled_in_keeps_the_location(world, url):
    person_id = invite_and_withdraw(world, new_address())
    data_of(Table(world, "people", world.airport).change(person_id, world.owner, job="Cook"))
    assert "It has: People 1" in OpenPage(world.owner, url).text


def test_a_former_member_who_was_invited_again_keeps_the_location(world, url):
    former = world.member(Role.CREW, world.airport)
    world.owner.pages.send(f"{world.airport.url}/members/{former.membership_id}/remove")
    invite_and_withdraw(world, former.email)
    assert "It has: People 1" in OpenPage(world.owner, url).text
