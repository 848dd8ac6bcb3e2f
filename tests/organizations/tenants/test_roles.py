from unittest import mock

import pytest

from tenant_app.core.authorization import PERMISSIONS, Permission, Role
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry
from tenant_app.directory.people import ADD_PEOPLE, MANAGE_PEOPLE
from tenant_app.forms.permissions import CREATE_FORMS, DELETE_FORMS, READ_RESULTS, REVIEW
from tenant_app.organizations.tenants import capabilities
from tenant_app.organizations.tenants.access import access_of
from tenant_app.organizations.tenants.permissions import INVITE, MANAGE_MEMBERS
from tests.support.builder import Builder
from tests.support.clients import text_of
from tests.support.routines import notices_of
from tests.support.world import NOTE, definition, field, new_address


@pytest.fixture
def roles(world):
    return f"{world.head_office.url}/organization/roles"


def give(world, person, *role_ids, by=None, role="crew"):
    url = f"{world.downtown.url}/members/{person.membership_id}"
    return (by or world.owner).pages.send(url, {"role": role, "custom_role_ids": list(role_ids)})


def test_giving_changing_deleting_and_restoring_a_role_each_hold_from_the_next_request(world, roles):
    sent = world.form().send(world.manager, {"note": "Hello"})

    def can():
        return world.crew.api.get(sent.api).status_code, sent.post(
            world.crew, "review", review="approved"
        ).status_code

    assert can() == (404, 403)
    give(world, world.crew, role := world.role("Shift lead", REVIEW))
    assert can() == (200, 200)
    assert "Crew Shift lead" in world.owner.pages.read(f"{world.downtown.url}/members")
    world.owner.pages.send(f"{roles}/{role}", {"name": "Reader", "may": READ_RESULTS.name})
    assert can() == (200, 403)
    assert "1 member loses this role" in world.owner.pages.read(f"{roles}/{role}")
    world.owner.pages.send(f"{roles}/{role}/delete")
    assert can() == (404, 403)
    world.restore("custom_roles", role, world.head_office)
    assert can() == (200, 403)


def test_a_role_holds_only_where_it_was_given(world):
    person = world.member(Role.CREW, custom=[world.role("Lead", REVIEW)])
    world.member(Role.CREW, world.airport, person)
    assert [
        person.pages.get(f"{place.url}/forms").status_code for place in (world.downtown, world.airport)
    ] == [200, 403]


def test_another_tenants_role_cannot_be_given(world):
    assert give(world, world.crew, world.other.role("Theirs", REVIEW)).status_code == 422


def test_the_built_in_roles_are_shown_and_cannot_be_changed_deleted_or_imitated(world, roles):
    assert "cannot be changed or deleted" in world.owner.pages.read(f"{roles}/built-in/manager")
    assert world.owner.pages.send(f"{roles}/built-in/manager").status_code == 405
    assert world.owner.pages.send(f"{roles}/manager/delete").status_code == 404
    world.role("Recursos Humanos")
    for name in ("MANAGER", "recursos humanos"):
        assert "Another role has that name." in text_of(
            world.owner.pages.send(f"{roles}/new", {"name": name})
        )


def test_a_role_cannot_be_given_a_permission_that_is_not_offered(world, roles):
    world.owner.pages.send(
        f"{roles}/new", {"name": "Sly", "may": ["tenant.settings", "platform.govern", "?"]}
    )
    assert world.sql("SELECT grants FROM custom_roles WHERE tenant_id = %s", world.tenant_id) == [([],)]


def test_reviewing_does_not_include_deleting(world):
    lead = world.member(Role.CREW, custom=[world.role("Lead", REVIEW)])
    sent = world.form().send(world.crew, {"note": "Stays"})
    assert "Move to the trash" not in lead.pages.read(sent.url)
    assert lead.pages.send(f"{sent.url}/review", {"step": "trash"}).status_code == 403


def test_forms_can_be_created_or_deleted_by_a_role_that_cannot_edit_them(world):
    person = world.member(Role.CREW, custom=[world.role("Clerk", CREATE_FORMS, DELETE_FORMS)])
    made = person.pages.send(f"{world.downtown.url}/forms/new", {"title": "Mine", "purpose": "general"})
    [delete] = person.pages.html(made.location).xpath("//main//a[.='Move to the trash']/@href")
    assert "Mine" in person.pages.read(delete)
    assert "Mine" not in person.pages.read(person.pages.send(delete).location)


def test_whoever_manages_members_by_a_custom_role_passes_on_no_more_than_they_hold(world):
    own, other = world.role("Recruiter", INVITE, MANAGE_MEMBERS), world.role("HR", READ_RESULTS)
    recruiter, privileged = world.member(Role.CREW, custom=[own]), world.member(Role.CREW, custom=[other])

    def invite(role):
        return recruiter.pages.send(
            f"{world.downtown.url}/members/invite", {"email": new_address(), "role": role}
        )

    assert [invite(role).status_code for role in ("crew", "viewer", "manager")] == [302, 403, 403]
    assert [give(world, world.crew, role, by=recruiter).status_code for role in (own, other)] == [302, 422]
    assert [give(world, one, by=recruiter).status_code for one in (privileged, world.manager, recruiter)] == [
        403
    ] * 3


def test_a_question_can_be_for_a_custom_role_or_for_two_roles_together(world):
    hr = world.role("HR", READ_RESULTS)
    form = world.form(
        NOTE, field("pay", read={"any": ["role:hr"]}), field("both", read={"all": ["manager", "role:hr"]})
    )
    sent = form.send(world.crew, {"note": "a", "pay": "b", "both": "c"})
    readers = (world.manager, world.member(Role.CREW, custom=[hr]), world.member(Role.MANAGER, custom=[hr]))
    assert [set(sent.read(one)["values"]) for one in readers] == [
        {"note"},
        {"note", "pay"},
        {"note", "pay", "both"},
    ]


def test_the_builder_and_its_preview_show_a_custom_role_by_its_name(world, roles):
    role = world.role("HR")
    world.owner.pages.send(f"{roles}/{role}", {"name": "People team"})
    form = world.form(NOTE, field("pay", write={"any": ["role:hr", "role:gone"]}))
    panel = text_of(Builder(world.manager, form).post("select?key=pay"))
    assert "People team gone (no such role)" in panel
    assert "Pay" not in world.manager.pages.read(f"{form.url}/preview")
    assert "Pay" in world.manager.pages.read(f"{form.url}/preview?role=crew+role:hr")


def test_a_role_that_is_neither_built_in_nor_custom_is_refused_in_a_definition(world):
    document = definition(field("pay", read={"any": ["hr"]}))
    assert (
        world.owner.api.post(f"{world.downtown.api}/forms", json={"definition": document}).status_code == 422
    )


def test_an_alert_can_tell_a_custom_role(world):
    hr, form = world.member(Role.VIEWER, custom=[world.role("HR")]), world.form()
    world.owner.made(f"{form.api}/alerts", name="For HR", roles=["role:hr"])
    assert world.viewer
    form.submit(world.crew, {"note": "x"})
    world.run_jobs()
    assert [len(notices_of(one, world.downtown)) for one in (hr, world.viewer)] == [1, 0]


@pytest.mark.parametrize(
    ("verb", "old", "new"),
    [
        ("create", "", "a@example.com"),
        ("update", "a@example.com", "b@example.com"),
        ("delete", "a@example.com", ""),
    ],
)
def test_a_role_can_be_kept_from_filling_in_changing_or_emptying_one_field(world, verb, old, new):
    url = f"{world.downtown.url}/people/{world.person('Ana')}"
    others = [f"people.email.{one}" for one in ("create", "update", "delete") if one != verb]
    kept = world.member(
        Role.CREW, custom=[world.role("Kept", MANAGE_PEOPLE, without=[f"people.email.{verb}"])]
    )
    free = world.member(Role.CREW, custom=[world.role("Free", MANAGE_PEOPLE, without=others)])
    world.owner.pages.send(url, {"name": "Ana", "email": old})
    assert kept.pages.send(url, {"name": "Ana Ruiz", "email": old}).status_code == 302
    assert [one.pages.send(url, {"name": "Ana", "email": new}).status_code for one in (kept, free)] == [
        422,
        302,
    ]


def test_a_field_that_a_role_may_not_read_is_on_no_page_and_survives_its_edits(world):
    person_id = world.person("Ana")
    url = f"{world.downtown.url}/people/{person_id}"
    world.owner.pages.send(url, {"name": "Ana", "email": "ana.private@example.com"})
    clerk = world.member(
        Role.CREW, custom=[world.role("Clerk", MANAGE_PEOPLE, ADD_PEOPLE, without=["people.email.read"])]
    )
    for page in (f"{world.downtown.url}/people", url, f"{world.downtown.url}/changes/people/{person_id}"):
        assert "ana.private" in world.manager.pages.get(page).text
        assert "Ana" in clerk.pages.get(page).text
        assert "ana.private" not in clerk.pages.get(page).text
    clerk.pages.send(url, {"name": "Ana Ruiz", "email": "other@example.com"})
    assert world.sql("SELECT name, email FROM people WHERE id = %s", person_id) == [
        ("Ana Ruiz", "ana.private@example.com")
    ]


def test_an_area_adds_its_kind_of_record_under_a_capability(world, roles, monkeypatch):
    monkeypatch.setitem(capabilities._KINDS, "widgets", Registry("kinds of record"))
    with mock.patch.dict(PERMISSIONS):
        read = Permission("widgets.read", frozenset())
        capabilities.register(
            "widgets", capabilities.RecordKind("widgets", Message("Walls"), None, read, None, None)
        )
        assert "Widgets Create Read Update Delete Walls" in world.owner.pages.read(f"{roles}/new")
        person = world.member(Role.CREW, custom=[world.role("Marketing", read)])
        with world.transaction(tenant_id=world.tenant_id):
            assert [access_of(one.id, world.downtown.id).can(read) for one in (person, world.owner)] == [
                True,
                False,
            ]
