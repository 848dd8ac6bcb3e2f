"""A double click acts once, wherever its second click lands."""

import datetime as dt

from playwright.sync_api import expect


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
