"""A page that has just queued a mail shows its outcome without being reloaded."""

from playwright.sync_api import expect

from tests.support.world import new_address


def test_a_refusal_appears_while_the_sender_watches(world, visit, mailbox):
    page = visit(world.owner, f"{world.downtown.url}/members/invite")
    page.get_by_label("E-mail").fill(mailbox.refusing(new_address()))
    page.get_by_role("button", name="Send the invitation").click()
    expect(page.get_by_text("E-mail refused")).to_be_visible()
    expect(page.locator("[hx-select-oob]")).to_have_count(0)
