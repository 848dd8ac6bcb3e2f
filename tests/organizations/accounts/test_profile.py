import requests

from tests.support.clients import Pages, text_of

PHONE = "Mozilla/5.0 (Linux; Android 14; Pixel 8) AppleWebKit/537.36 Chrome/126.0.0.0 Mobile Safari/537.36"


def signed_in(app, person, agent=""):
    pages = Pages(app)
    pages.environ_base["HTTP_USER_AGENT"] = agent
    pages.follow_link(person.link())
    return pages


def link(pages, subject):
    there = pages.get("/account/identities/link/acme").location
    return pages.get(requests.post(there, data={"sub": subject}, allow_redirects=False).headers["Location"])


def test_the_theme_and_the_time_zone_are_the_users_own(world):
    profile = {"name": "Olive", "language": "en"}
    world.owner.pages.send("/account", profile | {"theme": "dark", "time_zone": "Asia/Tokyo"})
    assert '<html lang="en" data-theme="dark">' in world.owner.pages.get(f"{world.downtown.url}/fill").text
    assert "+09:00" in world.owner.pages.get(f"{world.downtown.url}/changes/export.csv").text
    assert world.owner.pages.send("/account", profile | {"theme": "pink"}).status_code == 422
    world.owner.pages.send("/account", profile | {"theme": "", "time_zone": ""})
    assert world.sql("SELECT theme, time_zone FROM users WHERE id = %s", world.owner.id) == [(None, None)]


def test_devices_are_listed_and_signed_out_by_their_own_user_alone(app, world):
    phone, here = signed_in(app, world.crew, PHONE), signed_in(app, world.crew)
    assert "Chrome Mobile on Android" in here.read("/account")
    [device] = here.html("/account").xpath("//input[@name='device']/@value")
    world.manager.pages.send("/account/devices/sign-out", {"device": device})
    assert phone.is_signed_in
    here.send("/account/devices/sign-out", {"device": device})
    assert (phone.is_signed_in, here.is_signed_in) == (False, True)


def test_an_account_with_another_address_is_linked_and_unlinked(world, provider):
    subject = provider.account(email="elsewhere@example.com")
    link(world.crew.pages, subject)
    assert "You can sign in with: Acme." in world.crew.pages.read("/account")
    assert "linked to someone else" in text_of(link(world.manager.pages, subject))
    [unlink] = world.crew.pages.html("/account").xpath("//form[contains(@action, 'unlink')]/@action")
    assert world.manager.pages.send(unlink).status_code == 404
    world.crew.pages.send(unlink)
    assert world.sql("SELECT FROM identities WHERE subject = %s", subject) == []


def test_another_site_cannot_begin_linking_an_account(world, provider):
    def begin(site):
        return world.crew.pages.get("/account/identities/link/acme", headers={"Sec-Fetch-Site": site})

    assert [begin(site).status_code for site in ("cross-site", "same-site", "same-origin")] == [400, 400, 302]


def test_a_new_way_in_needs_a_recent_sign_in(app, world, provider):
    pages, earlier = world.crew.pages, "UPDATE browser_sessions SET created_at = now() - interval '61 min'"
    link(pages, provider.account(email="elsewhere@example.com"))
    [unlink] = pages.html("/account").xpath("//form[contains(@action, 'unlink')]/@action")
    world.sql(f"{earlier} WHERE user_id = %s", world.crew.id)
    replies = [
        pages.send("/account/tokens", {"purpose": "Mine now"}),
        pages.send(unlink),
        pages.get("/account/identities/link/acme"),
    ]
    assert {one.location for one in replies} == {"/sign-in?next=/account"}
    assert "For your security, sign in again" in pages.read("/sign-in?next=/account")
    assert world.sql("SELECT FROM api_tokens WHERE user_id = %s", world.crew.id) == []
    pages.follow_link(world.crew.link())
    assert "sw_" in pages.send("/account/tokens", {"purpose": "Reports"}).text
