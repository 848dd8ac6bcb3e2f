from playwright.sync_api import expect

from tests.support.browser import PHONE, button, labelled
from tests.support.services import eventually


def test_a_note_leads_to_help_and_back_and_is_dismissed_without_losing_what_was_typed(world, visit):
    page = visit(world.owner, f"{world.downtown.url}/contacts/import", PHONE)
    screen = page.url
    page.get_by_role("link", name="Read more").tap()
    page.get_by_role("article").get_by_role("link", name="rules").tap()
    expect(page.get_by_role("heading", level=1)).to_have_text("Data rules")
    page.get_by_role("link", name="Back").tap()
    expect(page).to_have_url(screen)

    page.goto(f"{world.downtown.url}/inbox")
    page.get_by_role("searchbox").fill("cooler")
    button(page, "Got it").press("Enter")
    eventually(lambda: len(page.context.cookies()) == 2)
    expect(labelled(page, "Help")).to_be_focused()
    expect(page.get_by_role("searchbox")).to_have_value("cooler")
    page.reload()
    expect(button(page, "Got it")).to_have_count(0)
    labelled(page, "Help").tap()
    expect(page.get_by_role("heading", level=1)).to_have_text("The inbox")
