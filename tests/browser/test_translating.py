"""Out-of-date translations are mended in the builder, and the Translate tab publishes."""

from playwright.sync_api import expect

from tests.support.browser import button, saved
from tests.support.builder import Builder

PESTS = {"key": "pests", "type": "check", "label": {"en": "No pests", "es": "Sin plagas"}}
COOLER = {"key": "cooler", "type": "check", "label": {"en": "At 41°F", "es": "A 41°F"}}


def test_translations_are_confirmed_on_translate_and_changed_in_its_publish_dialog(world, visit):
    builder = Builder(world.manager, world.form(PESTS, COOLER))
    builder.change("pests", {"label": "No signs of pests"})
    builder.change("cooler", {"label": "At 38°F"})
    page = visit(world.manager, f"{builder.form.url}/translate")
    page.get_by_role("button", name="It is still right").first.click()
    saved(page)
    expect(page.locator("#missing")).to_contain_text("1 translation is out of date")

    button(page, "Publish").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("At 38°F").fill("A 38°F")
    button(dialog, "Publish").click()
    expect(dialog).to_contain_text("Version 2 is live")
    button(dialog, "Keep editing").click()
    expect(page.get_by_label("At 38°F")).to_have_value("A 38°F")
    assert [field["label"]["es"] for field in builder.fields.values()] == ["Sin plagas", "A 38°F"]
