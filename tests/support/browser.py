from types import SimpleNamespace

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

DESKTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def labelled(within, name):
    return within.get_by_label(name, exact=True)


def _center(locator, down=0.5):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] * down


def _steer(page, move, target, down):
    """Aim again as the page makes room for what is dragged. Sortable looks only now and then."""
    for _ in range(4):
        move(*_center(target, down))
        page.wait_for_timeout(150)


def drag(page, source, target, down=0.95):
    """With the mouse, to a point this far down the target."""
    source.hover()
    page.mouse.down()
    _steer(page, lambda x, y: page.mouse.move(x, y, steps=5), target, down)
    page.mouse.up()


def drag_by_finger(page, source, target, down):
    device = page.context.new_cdp_session(page)
    here = _center(source)

    def touch(kind, *points):
        device.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]}
        )

    def move(x, y):
        nonlocal here
        for step in range(1, 6):
            touch("touchMove", (here[0] + (x - here[0]) * step / 5, here[1] + (y - here[1]) * step / 5))
        here = (x, y)

    touch("touchStart", here)
    page.wait_for_timeout(300)
    fixed = target.bounding_box()
    _steer(page, move, SimpleNamespace(bounding_box=lambda: fixed), down)
    touch("touchEnd")


def saved(page):
    expect(page.locator("#save-state")).to_have_text("Saved")


def violations(page):
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
    found = Axe().run(page, options={"runOnly": tags, "preload": False}).response["violations"]
    return [(one["id"], one["nodes"][0]["html"]) for one in found]
