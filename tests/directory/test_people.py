import uuid

from tests.support.clients import text_of
from tests.support.world import fresh


def test_a_person_is_stored_with_a_normal_address_and_number(world):
    people, pages = f"{world.downtown.url}/people", world.manager.pages
    assert "area code" in text_of(pages.send(f"{people}/new", {"name": "Ana", "phone": "555"}))
    pages.send(f"{people}/new", {"name": "Ana", "email": "Ana@Example.com", "phone": "(415) 555-0134"})
    assert "Ana E-mail ana@example.com Phone +1 415-555-0134" in pages.read(people)


def test_an_invited_member_is_listed_once(world):
    for _ in range(2):
        world.owner.pages.send(f"{world.downtown.url}/members/{world.crew.membership_id}/invitation")
    world.run_jobs()
    assert world.sql("SELECT name FROM people WHERE user_id = %s", world.crew.id) == [("Crew",)]


def test_a_person_is_linked_only_to_a_free_member_and_never_by_a_manager_to_themselves(world):
    url = f"{world.downtown.url}/people/{world.person('Ana')}"
    world.person("Carmen", world.crew)
    for user in (world.manager, world.crew, world.neighbor, world.other.owner):
        assert world.manager.pages.send(url, {"name": "Ana", "user_id": user.id}).status_code == 422
    assert world.manager.pages.send(url, {"name": "Ana", "user_id": world.viewer.id}).status_code == 302


def test_a_person_field_takes_only_this_workspaces_people_and_keeps_the_name_as_it_was(world):
    form, ana = world.form(fresh("person")), world.person("Ana")
    for stranger in (world.other.person("Theirs"), str(uuid.uuid4())):
        assert form.post(world.crew, {"person": stranger}).status_code == 422
    form.submit(world.crew, {"person": {"id": ana, "name": "Forged"}})
    world.manager.pages.send(f"{world.downtown.url}/people/{ana}", {"name": "Ana Ruiz"})
    assert form.submissions(world.manager)[0]["values"] == {"person": {"id": ana, "name": "Ana"}}
