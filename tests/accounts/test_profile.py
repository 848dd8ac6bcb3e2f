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
