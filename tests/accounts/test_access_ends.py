from tenant_app.accounts import users
from tests.support.clients import Api, Pages, html_of


def test_signing_out_ends_a_copy_of_the_cookie_too(app, world):
    copy = Pages(app)
    copy.set_cookie("sidework", world.crew.pages.get_cookie("sidework").value)
    assert copy.is_signed_in
    world.crew.pages.send("/sign-out")
    assert not copy.is_signed_in


def test_suspending_a_user_ends_their_pages_tokens_and_links_at_once(app, world):
    pages, api, link = world.crew.pages, world.crew.api, world.crew.link()
    with world.transaction():
        users.set_suspended(users.by_email(world.crew.email), True)
    assert not pages.is_signed_in
    assert api.get("/api/v1/workspaces").status_code == 401
    assert Pages(app).follow_link(link).status_code == 403


def test_a_session_expires(world):
    assert world.crew.pages.is_signed_in
    world.sql("UPDATE browser_sessions SET expires_at = now() WHERE user_id = %s", world.crew.id)
    assert not world.crew.pages.is_signed_in


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(app, world):
    page = html_of(world.crew.pages.send("/account/tokens", {"purpose": "Payroll"}))
    [token], [revoke] = (
        page.xpath("//*[@id='new-token']/@value"),
        page.xpath("//form[contains(@action, 'revoke')]"),
    )
    assert Api(app, token).get("/api/v1/workspaces").status_code == 200
    assert token not in world.crew.pages.get("/account").text
    assert token[3:] not in str(world.sql("SELECT * FROM api_tokens"))

    assert world.owner.pages.send(revoke.action).status_code == 404
    world.crew.pages.send(revoke.action)
    assert Api(app, token).get("/api/v1/workspaces").status_code == 401


def test_the_api_takes_no_cookie_and_pages_take_no_token(world):
    assert world.crew.pages.get("/api/v1/workspaces").status_code == 401
    assert world.crew.api.get("/account").status_code == 302


def test_the_one_click_route_exists_only_in_the_demo(app):
    assert Pages(app).send("/sign-in/demo", {"account": "owner@demo.example"}).status_code == 404
    assert "demo" not in Pages(app).read("/sign-in")
