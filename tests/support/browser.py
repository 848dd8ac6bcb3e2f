from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

DESKTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def labelled(within, name):
    return within.get_by_label(name, exact=True)


def drag(page, source, target, down=0.97):
    """With the mouse, to a point this far down the target."""
    source.hover()
    box = target.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] * down
    page.mouse.down()
    page.mouse.move(x, y, steps=12)
    for wiggle in (2, 0, 2):  # Sortable looks at where the pointer is only now and then.
        page.wait_for_timeout(90)
        page.mouse.move(x + wiggle, y)
    page.mouse.up()


def saved(page):
    expect(page.locator("#save-state")).to_have_text("Saved")


def violations(page):
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
    found = Axe().run(page, options={"runOnly": tags, "preload": False}).response["violations"]
    return [(one["id"], one["nodes"][0]["html"]) for one in found]
