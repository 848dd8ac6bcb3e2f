"""An approved change is tied to whoever asked for it, on the pages, in the export and in the API."""

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import data_of
from tests.support.directory import Table, decide, patches
from tests.support.exports import csv_rows
from tests.support.privacy import erase
from tests.support.world import field


@pytest.fixture
def contacts(world):
    """A table whose changes need approval, with one record."""
    table = Table(world, "contacts")
    table.first = table.add(name="Plumber", phone="911")
    table.rule({"approval": True})
    return table


def logged(world, kind, query=""):
    return data_of(world.owner.api.get(f"{world.head_office.api}/changes?kind={kind}{query}"))


def approve_all(world):
    """On the page, which decides several in one request."""
    ids = [patch["id"] for patch in patches(world.owner, world.downtown)]
    url = f"{world.downtown.url}/directory/approvals"
    return world.owner.pages.send(url, {"id": ids, "decision": "approved"})


def test_an_approved_change_says_who_asked_for_it_everywhere(world, contacts):
    contacts.change(contacts.first, world.manager, name="Plumber Joe")
    approve_all(world)
    for page in ("changes?kind=contacts", f"changes/contacts/{contacts.first}", "changes?q=manager+plumber"):
        shown = world.owner.pages.read(f"{world.downtown.url}/{page}")
        assert "Contact: Plumber Joe Owner, in the app · Asked for by Manager ·" in shown
    changed, created = csv_rows(
        world.owner.pages.get(f"{world.downtown.url}/changes/export.csv?kind=contacts").data
    )
    assert [(row["Who"], row["Asked for by"]) for row in (changed, created)] == [
        ("Owner", "Manager"),
        ("Owner", ""),
    ]
    changed, created = logged(world, "contacts")
    assert (changed["by_id"], changed["asked_by_id"]) == (str(world.owner.id), str(world.manager.id))
    assert (changed["asked_by"], created["asked_by"], created["asked_by_id"]) == ("Manager", None, None)
    assert changed["changes"] == [{"label": "Name", "old": "Plumber", "new": "Plumber Joe"}]
    assert logged(world, "patches")[0]["asked_by"] == "Manager"
    world.owner.pages.send("/account", {"name": "Owner", "language": "es"})
    assert "Lo pidió Manager" in world.owner.pages.read(f"{world.downtown.url}/changes")


def test_each_of_several_is_tied_to_its_own_asker_and_a_refused_one_to_nothing(world, contacts):
    second = world.member(Role.MANAGER)
    contacts.change(contacts.first, world.manager, name="Plumber Joe")
    contacts.change(contacts.first, second, name="Too late")
    contacts.post(second, name="Locksmith", phone="411")
    world.manager.api.delete(f"{contacts.api}/{contacts.first}?version=1")
    approve_all(world)
    assert [(one["action"], one["asked_by_id"]) for one in logged(world, "contacts")] == [
        ("trashed", str(world.manager.id)),
        ("created", str(second.id)),
        ("changed", str(world.manager.id)),
        ("created", None),
    ]
    assert {one["asked_by"] for one in logged(world, "memberships")} == {None}


def test_a_change_of_rules_is_tied_too(world):
    admin = world.member(Role.ADMIN, world.head_office)
    patch = data_of(Table(world, "contacts").propose({"approval": True}, admin), 202)
    data_of(decide(world.owner, world.downtown, patch["id"]))
    assert [(one["by"], one["asked_by"]) for one in logged(world, "data_rules")] == [("Owner", "Admin")]


def test_an_answer_that_reaches_a_record_on_approval_is_tied_to_its_author(world):
    record = world.person("Ana", world.crew)
    job = field("job", tie={"to": "person.job", "write": "overwrite"})
    form = world.form(field("who", "person", subject=True), job, review=True)
    form.send(world.crew, {"who": record, "job": "Cook"}).review(world.manager, "approved")
    latest = logged(world, "people")[0]
    assert (latest["by"], latest["asked_by"], latest["changes"][0]["new"]) == ("Manager", "Crew", "Cook")
    assert {one["asked_by"] for one in logged(world, "submissions")} == {None}


def test_an_erased_asker_is_not_named_even_after_coming_back(world, contacts):
    contacts.change(contacts.first, world.manager, name="Plumber Joe")
    approve_all(world)
    world.other.member(Role.CREW, person=world.manager)  # So that their account outlasts the erasure.
    erase(world, world.manager.id, "Manager")
    world.member(Role.MANAGER, person=world.manager)
    latest = logged(world, "contacts")[0]
    assert (latest["asked_by"], latest["asked_by_id"]) == ("Deleted user", None)
    assert logged(world, "contacts", "&q=manager") == []


def test_the_export_keeps_its_released_columns_in_their_places(world):
    [row, *_] = csv_rows(world.owner.pages.get(f"{world.head_office.url}/changes/export.csv").data)
    assert list(row) == ["When", "Who", "How", "Workspace", "Kind", "Name", "What", "Changes", "Asked for by"]


def test_the_api_pages_filters_and_refuses_as_the_page_does(world):
    for count in range(52):
        world.sql("UPDATE workspaces SET name = %s WHERE id = %s", f"Place {count}", world.downtown.id)
    url = f"{world.downtown.api}/changes"
    first = world.owner.api.get(f"{url}?kind=workspaces").json
    assert [len(first["data"]), len(data_of(world.owner.api.get(first["next"])))] == [50, 3]
    for query in ("from=soon", "after=x", "kind=nonsense", "misspelled=1"):
        assert world.owner.api.get(f"{url}?{query}").status_code == 422
    assert world.manager.api.get(url).status_code == 403
    theirs = data_of(world.neighbor.api.get(f"{world.airport.api}/changes"))
    assert {one["workspace_id"] for one in theirs} == {str(world.airport.id)}
