import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import Pages, html_of, page_values, text_of
from tests.support.tablets import add_crew, enrollment_path
from tests.support.world import at_once, fresh


@pytest.fixture
def tablet(app, world):
    device = Pages(app)
    assert device.send(enrollment_path(world)).location == "/tablet"
    add_crew(world, "Beto", "4815")
    return device


def name_on(tablet, name):
    return html_of(tablet.get("/tablet")).xpath(f"//a[@data-user][contains(., '{name}')]/@href")[0]


def unlock(tablet, name="Beto", pin="4815"):
    url = name_on(tablet, name)
    return tablet.post(
        url, data={"pin": pin, "csrf_token": html_of(tablet.get(url)).xpath("//@data-csrf")[0]}
    )


def set_pin(world, setter, person, pin="7391"):
    return setter.pages.send(f"{world.downtown.url}/tablets/pins/{person.id}", {"pin": pin})


def test_crew_with_no_address_tap_their_name_enter_a_pin_and_sign_as_themselves(world, tablet):
    form = world.form(fresh("signature"))
    assert "Line check" in tablet.read(unlock(tablet).location)
    receipt = tablet.post(form.fill, data=page_values(tablet, form.fill, **{"signature.name": "B"})).location
    assert "Signed by Beto, by PIN on a shared tablet" in world.manager.pages.read(receipt)
    [(digest,)] = world.sql("SELECT digest FROM pins WHERE tenant_id = %s", world.tenant_id)
    assert digest.startswith("scrypt:")


def test_a_code_enrolls_one_device_for_fifteen_minutes_and_opening_it_uses_nothing(app, world):
    first, second = enrollment_path(world), enrollment_path(world)
    assert Pages(app).get(first).status_code == 200
    assert [Pages(app).send(first).status_code for _ in range(2)] == [302, 410]
    world.sql(
        "UPDATE tablets SET created_at = now() - interval '15 minutes' WHERE tenant_id = %s", world.tenant_id
    )
    assert Pages(app).send(second).status_code == 410


def test_a_pin_works_on_no_other_device(app, world, tablet):
    theirs = Pages(app)
    theirs.send(enrollment_path(world.other))
    token = html_of(theirs.get("/tablet")).xpath("//@data-csrf")[0]
    assert Pages(app).send(name_on(tablet, "Beto"), {"pin": "4815"}).status_code == 410
    assert theirs.post(name_on(tablet, "Beto"), data={"pin": "4815", "csrf_token": token}).status_code == 404


def test_even_an_owners_pin_gives_crew_rights_in_that_one_workspace(world, tablet):
    world.member(Role.OWNER, person=world.owner)
    set_pin(world, world.owner, world.owner)
    unlock(tablet, "Owner", "7391")
    urls = (
        f"{world.downtown.url}/fill",
        f"{world.downtown.url}/forms",
        "/account",
        "/workspaces",
        f"{world.airport.url}/fill",
    )
    assert [tablet.get(url).status_code for url in urls] == [200, 403, 403, 403, 404]
    assert tablet.get("/").location == world.downtown.url


def test_a_manager_sets_only_the_crews_pins_and_their_own_and_no_easy_one(world):
    people = (world.crew, world.manager, world.member(Role.MANAGER), world.viewer)
    assert [set_pin(world, world.manager, person).status_code for person in people] == [302, 302, 404, 404]
    assert [add_crew(world, "Lia", pin).status_code for pin in ("123", "1111", "1234", "٤٨١٥")] == [422] * 4
    assert "Lia" not in world.manager.pages.read(f"{world.downtown.url}/tablets")


def test_five_wrong_tries_block_a_pin_even_when_made_at_once(app, world, tablet):
    url = name_on(tablet, "Beto")
    token = html_of(tablet.get(url)).xpath("//@data-csrf")[0]
    responses = at_once(*[lambda: tablet.post(url, data={"pin": "0000", "csrf_token": token})] * 7)
    assert sorted(response.status_code for response in responses) == [422] * 5 + [429] * 2
    assert "Wait 15 minutes" in text_of(unlock(tablet))
    world.sql("UPDATE pins SET blocked_until = now() WHERE tenant_id = %s", world.tenant_id)
    assert unlock(tablet).status_code == 302


def test_an_idle_session_ends_on_the_server_and_leads_back_to_the_names(world, tablet):
    home = unlock(tablet).location
    age = "UPDATE browser_sessions SET expires_at = expires_at - %s::interval WHERE confined_to = %s"
    for _ in range(2):
        world.sql(age, "9 minutes", world.downtown.id)
        assert tablet.get(home).status_code == 200
    world.sql(age, "10 minutes", world.downtown.id)
    assert "Who are you?" in tablet.read(home)


def test_revoking_signs_out_at_once_and_a_suspended_member_leaves_the_names(world, tablet):
    set_pin(world, world.manager, world.crew)
    assert "Beto Has unsent forms Crew" in tablet.read("/tablet")
    world.owner.pages.send(f"{world.downtown.url}/members/{world.crew.membership_id}/suspend")
    assert "Crew" not in tablet.read("/tablet")

    home = unlock(tablet).location
    [revoke] = html_of(world.manager.pages.get(f"{world.downtown.url}/tablets")).xpath("//dialog//@action")
    world.manager.pages.send(revoke)
    assert (tablet.get(home).status_code, tablet.get("/tablet").status_code) == (302, 410)


def test_a_new_pin_signs_out_whoever_used_the_old_one_and_leaves_their_phone(world, tablet):
    set_pin(world, world.manager, world.crew)
    home, phone = unlock(tablet, "Crew", "7391").location, world.crew.pages
    assert tablet.get(home).status_code == 200
    set_pin(world, world.manager, world.crew, "8264")
    assert (tablet.get(home).status_code, phone.is_signed_in) == (302, True)


def test_a_wrong_pin_is_logged_without_what_was_typed(world, tablet, caplog):
    with caplog.at_level("INFO", "tenant_app.core.security_log"):
        unlock(tablet, pin="9052")
    [entry] = [one for one in caplog.records if one.message == "PIN refused"]
    assert entry.facts.keys() == {"user", "tablet", "code", "address"}
