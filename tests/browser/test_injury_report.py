"""The same bilingual form, with logic, built three ways."""

from playwright.sync_api import expect

from tests.support.browser import (
    PHONE,
    button,
    drag,
    drag_by_finger,
    drag_to_the_end,
    labelled,
    saved,
    violations,
)
from tests.support.builder import Builder

SPANISH = {"Was anyone hurt?": "¿Alguien se lastimó?", "Body part": "Parte del cuerpo", "Hand": "Mano"}


def open_builder(world, visit, **options):
    form = world.draft(title="Injury report", purpose="incident_report", fields=[])
    return form, visit(world.manager, f"{form.url}/edit", **options)


def expect_order(page, *labels):
    expect(page.locator("#canvas .tile > [inert] > .field > :is(.question, h2)")).to_have_text(list(labels))
    saved(page)


def expect_the_form_to_work(world, visit, form):
    crew = visit(world.crew, form.fill, PHONE, locale="es")
    expect(crew.get_by_text("Parte del cuerpo")).to_be_hidden()
    labelled(crew, "Sí").tap()
    labelled(crew, "Mano").tap()
    button(crew, "Enviar").tap()
    expect(crew.get_by_text("Parte del cuerpo Mano")).to_be_visible()


def translate_and_publish(page, press):
    press(page.get_by_role("link", name="Translate"))
    for english, spanish in SPANISH.items():
        page.get_by_label(english).fill(spanish)
    press(page.get_by_role("link", name="Build"))
    expect(page.locator("#canvas")).to_be_visible()  # Translate has a Publish button too.
    press(button(page, "Publish"))
    expect(page.get_by_role("dialog")).to_contain_text("Version 1 is live")


def test_by_mouse_with_thirty_questions(world, visit):
    form, page = open_builder(world, visit, permissions=["clipboard-read", "clipboard-write"])
    panel, canvas = page.locator("#panel"), page.locator("#canvas")
    for kind, label in (("Choose one", "Body part"), ("Yes or no", "Was anyone hurt?")):
        drag_to_the_end(page, button(page, kind))
        expect(panel.get_by_role("heading")).to_have_text(kind)
        page.keyboard.type(label)
    expect_order(page, "Body part", "Was anyone hurt?")
    drag(page, button(page, "Edit “Body part”"), button(page, "Edit “Was anyone hurt?”"), down=0.9)
    expect_order(page, "Was anyone hurt?", "Body part")

    page.evaluate("navigator.clipboard.writeText('Hand\\n  Foot \\nBack')")
    labelled(panel, "Option 1").press("Control+v")
    expect(labelled(panel, "Option 3")).to_have_value("Back")
    button(panel, "Add a rule").click()
    expect(canvas).to_contain_text("Shown when “Was anyone hurt?” is Yes")
    for shelf in panel.locator("summary").all():
        shelf.click()
    assert violations(page) == []

    for kind in ("Section", *["Short text", "Date", "Number", "Phone", "Rating", "Table", "Person"] * 4):
        button(page.locator("#palette"), kind).click()
    expect(canvas.locator(".tile")).to_have_count(31)
    button(page, "Undo").click()
    expect(canvas.locator(".tile")).to_have_count(30)
    button(page, "Redo").click()
    button(page, "Show its fields").click()
    expect(canvas.locator(".tile:visible")).to_have_count(3)
    page.reload()
    expect(canvas.locator(".tile:visible")).to_have_count(3)

    translate_and_publish(page, lambda target: target.click())
    assert violations(page) == []
    assert len(Builder(world.manager, form).fields) == 31
    expect_the_form_to_work(world, visit, form)


def test_by_touch_on_a_phone(world, visit):
    form, page = open_builder(world, visit, screen=PHONE | {"viewport": {"width": 390, "height": 660}})
    button(page, "Got it").tap()
    panel = page.locator("#panel")
    for kind, label in (
        ("Choose one", "Body part"),
        ("Yes or no", "Was anyone hurt?"),
        ("Long text", "Story"),
    ):
        button(page, "Add a field").tap()
        button(page, kind).tap()
        expect(panel.get_by_role("heading")).to_have_text(kind)
        labelled(panel, "Question").fill(label)
        button(panel, "Done").tap()
    expect_order(page, "Body part", "Was anyone hurt?", "Story")

    stage = page.locator(".stage")
    assert stage.evaluate("stage => (stage.scrollTop = 0, stage.scrollHeight > stage.clientHeight + 50)")
    drag_by_finger(page, page.locator(".grip").nth(1), button(page, "Edit “Body part”"), down=0.1)
    expect_order(page, "Was anyone hurt?", "Body part", "Story")
    assert stage.evaluate("stage => stage.scrollTop") == 0

    button(page, "Edit “Body part”").tap()
    labelled(panel, "Option 1").fill("Hand")
    button(panel, "Add a rule").tap()
    expect(labelled(panel, "Depends on")).to_be_visible()
    assert violations(page) == []
    translate_and_publish(page, lambda target: target.tap())
    expect_the_form_to_work(world, visit, form)


def test_by_keyboard(world, visit):
    form, page = open_builder(world, visit)
    panel, keys = page.locator("#panel"), page.keyboard

    def tab_to(target):
        expect(target).to_be_visible()
        for _ in range(150):
            if target.evaluate("element => element === document.activeElement"):
                return
            keys.press("Tab")
        raise AssertionError(f"Tab never reaches {target}")

    def press(target):
        tab_to(target)
        keys.press("Enter")

    for kind, label in (("Choose one", "Body part"), ("Yes or no", "Was anyone hurt?")):
        press(button(page, kind))
        expect(panel.get_by_role("heading")).to_have_text(kind)
        expect(labelled(panel, "Question")).to_be_focused()
        keys.type(label)
        saved(page)
    keys.press("Escape")
    keys.press("Alt+ArrowUp")
    expect_order(page, "Was anyone hurt?", "Body part")
    expect(button(page, "Edit “Was anyone hurt?”")).to_be_focused()
    for shortcut, first, second in (
        ("Control+z", "Body part", "Was anyone hurt?"),
        ("Control+y", "Was anyone hurt?", "Body part"),
    ):
        keys.press(shortcut)
        expect_order(page, first, second)

    press(button(page, "Edit “Body part”"))
    expect(labelled(panel, "Question")).to_be_focused()
    keys.press("Tab")
    keys.type("Hand")
    press(button(panel, "Add a rule"))
    expect(labelled(panel, "Depends on")).to_be_visible()
    translate_and_publish(page, press)
    expect_the_form_to_work(world, visit, form)
