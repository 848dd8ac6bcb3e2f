"""A person is found by any of their names, and a second admin is told that the erasure has been done."""

import uuid

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import OpenPage
from tests.support.privacy import erase, rights_url
from tests.support.world import NOTE, Person, new_address


def found(world, typed):
    page = world.owner.pages.html(f"{world.head_office.url}/privacy/people?q={typed}")
    return [link.text_content().strip() for link in page.xpath("//*[@id='matches']//a")]


def test_someone_invited_again_without_a_name_is_found_and_erased_by_name(world):
    zed = world.member(Role.CREW, person=Person(world, "Zebulon Quixote", new_address()))
    world.person("Zebulon Quixote", zed)
    world.owner.pages.send(f"{world.downtown.url}/members/{zed.membership_id}/remove")
    world.owner.pages.send(f"{world.downtown.url}/members/invite", {"email": zed.email, "role": "crew"})
    assert found(world, "Zebulon") == ["Zebulon Quixote"]
    assert erase(world, zed.id, "Zebulon Quixote").status_code == 302
    assert found(world, "Zebulon") == []


def test_a_member_is_found_by_the_name_in_the_directory_too(world):
    world.person("Xochitl Yanez", world.crew)
    assert found(world, "Xochitl") == found(world, world.crew.email)[:1] == ["Crew"]


@pytest.mark.parametrize("address", ["member", "their record", "record alone"])
def test_the_second_admin_is_told_that_the_person_is_already_erased(world, address):
    admin = world.member(Role.ADMIN, world.head_office)
    record = world.person("Crew", None if address == "record alone" else world.crew)
    either_id = world.crew.id if address == "member" else record
    url = rights_url(world, either_id)
    preview, overview = OpenPage(admin, f"{url}/erase"), OpenPage(admin, url)
    assert erase(world, either_id, "Crew").status_code == 302
    for step in (
        lambda: preview.press("Erase this person", typed_name="Crew"),
        lambda: overview.press("Export"),
        lambda: OpenPage(admin, url),
    ):
        page = step()
        assert page.url == f"{world.head_office.url}/privacy/people"
        assert "This person has already been erased." in page.text
    assert len(world.sql("SELECT FROM erasures WHERE tenant_id = %s", world.tenant_id)) == 1
    assert admin.pages.get(rights_url(world, uuid.uuid4())).status_code == 404


def test_the_second_admin_is_told_that_a_submission_is_already_deleted(world):
    form = world.form(NOTE, title="Log")
    gone, other = (form.send(world.crew, {"note": note}) for note in ("One", "Two"))
    url = f"{world.downtown.url}/submissions/delete-for-good"

    def delete(*sent):
        data = {"id": [each.id for each in sent], "typed_name": "Log", "back": gone.url}
        return OpenPage(world.owner, response=world.owner.pages.send(url, data, follow_redirects=True))

    delete(gone)
    assert "1 submission had already been deleted for good." in delete(gone).text
    both = delete(gone, other)
    assert "1 submission had already been deleted for good." in both.text
    assert "Done for 1 submission." in both.text
