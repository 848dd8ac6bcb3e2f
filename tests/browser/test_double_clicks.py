"""A double click acts once, wherever its second click lands."""

import datetime as dt

from playwright.sync_api import expect

from tests.support.browser import button, saved
from tests.support.world import NOTE


def test_the_second_click_does_not_restore_the_row_that_has_moved_up(world, visit):
    for title in ("First", "Second"):
        world.draft(title=title).trash(world.owner)
    page = visit(world.owner, f"{world.downtown.url}/trash")
    restore = page.get_by_role("button", name="Restore")
    box, pressed_at = restore.first.bounding_box(), dt.datetime.now(dt.UTC)

    def click(after_ms):
        """Whatever the machine's speed, the page's clock says how far apart the clicks are."""
        page.clock.set_fixed_time(pressed_at + dt.timedelta(milliseconds=after_ms))
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    page.evaluate("""addEventListener("submit", () => sessionStorage.submits = 1)""")
    with page.expect_navigation():
        click(0)
    expect(restore).to_have_count(1)
    page.evaluate("""addEventListener("submit", () => sessionStorage.submits++)""")
    click(350)
    assert page.evaluate("sessionStorage.submits") == "1"
    click(2000)
    expect(restore).to_have_count(0)


def test_a_double_click_in_a_dialog_of_the_builder_sends_one_answer(world, visit):
    form = world.draft(NOTE)
    page, sent = visit(world.owner, f"{form.url}/edit"), []
    button(page, "Publish later").click()
    dialog = page.get_by_role("dialog")
    dialog.locator("[name=at]").fill(f"{dt.datetime.now(dt.UTC).year + 2}-01-01T09:00")
    page.on("request", lambda request: "/publish" in request.url and sent.append(request))
    dialog.locator("form[data-patches]").evaluate("form => { form.requestSubmit(); form.requestSubmit(); }")
    expect(dialog).to_contain_text("This version goes live on")
    saved(page)
    assert len(sent) == 1
