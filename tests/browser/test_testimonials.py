import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, button, drag, labelled, violations
from tests.support.receiver import Handler, Receiver
from tests.support.testimonials import Widget, added, collecting_form

QUOTE = "Best <script>document.title = 'pwned'</script> tacos."


@pytest.fixture
def site(monkeypatch):
    """The restaurant's own site, on another origin. Gives the address of a page with this in it."""
    monkeypatch.setattr(Handler, "do_GET", lambda handler: handler.server.respond(handler), raising=False)
    with Receiver() as server:

        def serve(html):
            server.answer(
                200, f"<!doctype html><title>Ours</title><body>{html}", **{"Content-Type": "text/html"}
            )
            return server.url.replace("127.0.0.1", "localhost")

        yield serve


def test_a_guests_quote_reaches_a_widget_on_another_site_as_text(world, visit, site):
    guest = visit(None, f"/f/{collecting_form(world).share(world.manager)}", PHONE)
    guest.get_by_label("How was your experience").fill(QUOTE)
    guest.get_by_label("Your name").fill("Ana")
    button(guest, "Submit").click()
    expect(guest.get_by_role("textbox", name="Quote")).to_have_value(QUOTE, timeout=30_000)
    assert violations(guest) == []
    guest.get_by_label("my own, honest opinion").check()
    button(guest, "Submit").click()
    expect(button(guest, "Withdraw it")).to_be_visible()

    manager = visit(world.manager, f"{world.downtown.url}/testimonials")
    button(manager, "Approve").click()
    expect(manager.get_by_text("Decided by")).to_be_visible()
    manager.get_by_role("link", name="Widgets").click()
    button(manager, "New widget").click()
    labelled(manager, "Name").fill("Home")
    button(manager, "Create").click()
    manager.locator("[name=ids]").check()
    expect(manager.frame_locator("#preview").locator("blockquote")).to_have_text(QUOTE)
    button(manager, "Save").first.click()
    expect(manager.get_by_text("Saved.")).to_be_visible()

    reader = visit(None, site(labelled(manager, "Script, which sizes itself").input_value()))
    inside = reader.frame_locator("iframe")
    expect(inside.locator("blockquote")).to_have_text(QUOTE)
    expect(inside.locator("footer")).to_be_in_viewport(ratio=1)
    assert (inside.locator("blockquote *").count(), reader.context.cookies()) == (0, [])


def test_dragging_and_the_keyboard_order_a_widget(app, world, visit):
    widget = Widget(app, world, [added(world, name) for name in "ABC"])
    page = visit(world.manager, widget.url)
    names = page.frame_locator("#preview").locator("strong")
    expect(names).to_have_text(["A", "B", "C"])
    drag(page, button(page, "Move: C"), page.locator("#picks li").first, 0.1)
    expect(names).to_have_text(["C", "A", "B"])
    button(page, "Move: B").press("ArrowUp")
    labelled(page, "Featured: B").check()
    expect(names).to_have_text(["C", "B", "A"])
    assert widget.names == ["A", "B", "C"]
    button(page, "Save").first.click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert [(one["customer_name"], one["featured"]) for one in widget.feed] == [
        ("C", False),
        ("B", True),
        ("A", False),
    ]


@pytest.mark.parametrize(
    ("theme", "motion", "scrolling"), [("light", "reduce", "auto"), ("dark", "no-preference", "smooth")]
)
def test_a_carousel_works_by_keyboard_and_respects_reduced_motion(
    app, world, visit, theme, motion, scrolling
):
    widget = Widget(
        app,
        world,
        [added(world, name, rating=5, insider=True) for name in "ABC"],
        type="carousel",
        theme=theme,
    )
    page = visit(None, widget.path, PHONE, reduced_motion=motion)
    assert violations(page) == []
    expect(page.locator("ul")).to_have_css("scroll-behavior", scrolling)
    button(page, "Next").press("Enter")
    expect(page.locator("li").nth(1)).to_be_in_viewport(ratio=0.9)
