import uuid

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import Pages, data_of, text_of
from tests.support.world import at_once


@pytest.fixture
def address():
    return f"{uuid.uuid4().hex}@example.com"


def invite(world, inviter, address, role="crew", **more):
    response = inviter.pages.send(
        f"{world.downtown.url}/members/invite", {"email": address, "role": role, **more}
    )
    world.run_jobs()
    return response


def slugs(person):
    return [workspace["slug"] for workspace in data_of(person.api.get("/api/v1/workspaces"))]


def test_an_invitation_leads_the_new_member_to_their_workspace(app, world, mailbox, address):
    invite(world, world.owner, address.upper(), name="Ana")
    assert f"Ana {address} Invited Crew" in world.owner.pages.read(f"{world.downtown.url}/members")
    pages = Pages(app)
    assert "Today" in pages.read(pages.follow_link(mailbox.link_for(address)).location)
    assert f"Ana {address} Crew" in world.owner.pages.read(f"{world.downtown.url}/members")


def test_an_invitation_is_in_the_tenants_language_and_keeps_its_name_as_text(world, mailbox, address):
    world.sql(
        "UPDATE tenants SET language = 'es', name = %s WHERE id = %s", "<b>Ñ</b>\nBcc: x", world.tenant_id
    )
    invite(world, world.owner, address)
    [message] = mailbox.to(address)
    assert message["Subject"] == "Únete a <b>Ñ</b> Bcc: x en Sidework"
    assert "<b>" not in message.get_body("html").get_content()


def test_an_invitation_can_be_sent_again(world, mailbox):
    world.owner.pages.send(f"{world.downtown.url}/members/{world.crew.membership_id}/invitation")
    world.run_jobs()
    assert len(mailbox.to(world.crew.email)) == 1


def test_an_invitation_is_sent_again_only_so_often(world):
    url = f"{world.downtown.url}/members/{world.crew.membership_id}/invitation"
    assert [world.owner.pages.send(url).status_code for _ in range(11)] == [302] * 10 + [429]


def test_inviting_a_member_again_is_refused_beside_the_address(world):
    response = invite(world, world.owner, world.crew.email, "manager")
    assert response.status_code == 422
    assert "already a member" in text_of(response)


def test_a_user_of_another_tenant_keeps_their_name_and_can_switch_between_both(world):
    guest = world.other.crew
    invite(world, world.owner, guest.email, name="Renamed")
    assert world.sql("SELECT name FROM users WHERE id = %s", guest.id) == [(guest.name,)]
    [accept] = guest.pages.html("/").xpath("//form[contains(@action, 'accept')]/@action")
    guest.pages.send(accept)
    switcher = guest.pages.get("/workspaces").text
    for place in (world.downtown, world.other.downtown):
        assert place.url in switcher
        guest.pages.get(place.url)
        assert guest.pages.get("/").location == place.url


def test_only_a_head_offices_owners_and_admins_reach_every_workspace(world):
    assert slugs(world.owner) == ["head-office", "airport", "downtown"]
    assert slugs(world.member(Role.ADMIN, world.head_office)) == slugs(world.owner)
    assert slugs(world.member(Role.MANAGER, world.head_office)) == ["head-office"]
    assert slugs(world.neighbor) == ["airport"]


def test_the_higher_of_two_roles_counts(world):
    world.member(Role.VIEWER, person=world.owner)
    assert world.owner.pages.get(f"{world.downtown.url}/members").status_code == 200


def test_a_locations_owner_does_not_manage_the_organization(world):
    assert world.neighbor.pages.get(f"{world.airport.url}/settings").status_code == 200
    assert world.neighbor.pages.get(f"{world.airport.url}/organization").status_code == 403


def test_nobody_grants_more_than_they_hold_or_changes_someone_above_them(world, address):
    admin, owner = world.member(Role.ADMIN), world.member(Role.OWNER)
    members = f"{world.downtown.url}/members"
    assert invite(world, admin, address, "owner").status_code == 403
    assert admin.pages.send(f"{members}/{world.crew.membership_id}", {"role": "owner"}).status_code == 403
    assert admin.pages.send(f"{members}/{owner.membership_id}/suspend").status_code == 403
    assert admin.pages.send(f"{members}/{admin.membership_id}", {"role": "crew"}).status_code == 403


def test_two_owners_cannot_suspend_each_other_at_the_same_moment(world):
    one, other = world.member(Role.OWNER), world.member(Role.OWNER)
    assert one.pages.is_signed_in
    assert other.pages.is_signed_in
    at_once(
        lambda: one.pages.send(f"{world.downtown.url}/members/{other.membership_id}/suspend"),
        lambda: other.pages.send(f"{world.downtown.url}/members/{one.membership_id}/suspend"),
    )
    assert sorted([slugs(one), slugs(other)]) == [[], ["downtown"]]


def test_suspending_a_member_ends_their_access_at_once_and_can_be_undone(world):
    member, fill = f"{world.downtown.url}/members/{world.crew.membership_id}", f"{world.downtown.url}/fill"
    assert world.crew.pages.get(fill).status_code == 200
    world.owner.pages.send(f"{member}/suspend")
    assert world.crew.pages.get(fill).status_code == 404
    assert "Your access to Downtown at Juniper is suspended" in world.crew.pages.read("/")
    world.owner.pages.send(f"{member}/restore")
    assert world.crew.pages.get(fill).status_code == 200


def test_a_removed_member_is_out_at_once_keeps_their_submissions_and_can_be_restored(world):
    form = world.form()
    form.submit(world.crew, {"note": "Mine"})
    world.owner.pages.send(f"{world.downtown.url}/members/{world.crew.membership_id}/remove")
    assert slugs(world.crew) == []
    assert world.crew.email not in world.owner.pages.read(f"{world.downtown.url}/members")
    assert "Crew" in world.owner.pages.read(f"{form.url}/submissions")
    assert world.restore("memberships", world.crew.membership_id, by=world.manager).status_code == 403
    world.restore("memberships", world.crew.membership_id)
    assert slugs(world.crew) == ["downtown"]


def test_an_admin_cannot_restore_an_owner(world):
    owner = world.member(Role.OWNER)
    world.owner.pages.send(f"{world.downtown.url}/members/{owner.membership_id}/remove")
    assert world.restore("memberships", owner.membership_id, by=world.member(Role.ADMIN)).status_code == 403


def test_a_member_can_leave_but_the_last_owner_cannot(world):
    assert "Leave Juniper · Downtown" in world.crew.pages.read("/workspaces")
    world.crew.pages.send(f"{world.downtown.url}/members/leave")
    assert slugs(world.crew) == []
    leave = f"{world.head_office.url}/members/leave"
    assert "last owner" in world.owner.pages.read(leave)
    assert world.owner.pages.send(leave).status_code == 409
    assert len(slugs(world.owner)) == 3


def test_of_two_owners_who_leave_at_the_same_moment_one_stays(world):
    owners = (world.owner, world.member(Role.OWNER, world.head_office))
    assert all(one.pages.is_signed_in for one in owners)
    leave = f"{world.head_office.url}/members/leave"
    responses = at_once(*(lambda one=one: one.pages.send(leave) for one in owners))
    assert sorted(response.status_code for response in responses) == [302, 409]


def test_ownership_is_transferred_once_the_name_is_typed(world):
    heir = world.member(Role.MANAGER, world.head_office)
    url = f"{world.head_office.url}/members/{heir.membership_id}/transfer"
    assert "The name does not match" in text_of(world.owner.pages.send(url, {"typed_name": "Someone"}))
    assert slugs(heir) == ["head-office"]
    assert world.owner.pages.send(url, {"typed_name": heir.name}).status_code == 302
    roles = world.sql("SELECT user_id, role FROM memberships WHERE workspace_id = %s", world.head_office.id)
    assert dict(roles) == {heir.id: "owner", world.owner.id: "admin"}
    assert world.owner.pages.send(f"{world.head_office.url}/members/leave").status_code == 302


def test_ownership_does_not_go_to_someone_who_has_not_accepted(world, address):
    world.owner.pages.send(f"{world.head_office.url}/members/invite", {"email": address, "role": "admin"})
    [(invited,)] = world.sql(
        "SELECT id FROM memberships WHERE invited_until > now() AND tenant_id = %s", world.tenant_id
    )
    url = f"{world.head_office.url}/members/{invited}/transfer"
    assert world.owner.pages.send(url, {"typed_name": address}).status_code == 409
