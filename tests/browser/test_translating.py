"""Out-of-date translations are mended in the builder, and the Translate tab publishes."""

from playwright.sync_api import expect

from tests.support.browser import button, labelled, saved
from tests.support.builder import Builder
from tests.support.offline import cut, reconnect
from tests.support.services import eventually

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


def test_a_cook_fills_a_form_with_an_out_of_date_translation_in_spanish_and_offline(world, device, network):
    count = {"key": "count", "type": "number", "label": {"en": "Eggs", "es": "Huevos"}}
    form = world.form(count, COOLER, title={"en": "Opening", "es": "Apertura"})
    definition = form.read(world.manager)["definition"]
    definition["fields"][0]["label"]["en"] = "Limes"
    form.republish(world.manager, definition)
    page = device(world.crew, locale="es-US")
    cut(network, page)

    page.get_by_role("link", name="Apertura").tap()
    expect(page.get_by_text("A 41°F")).to_be_visible()
    labelled(page, "Limes").fill("12")
    button(page, "Enviar").tap()
    page.get_by_role("link", name="Volver a Hoy").tap()
    expect(page.locator("#outbox")).to_be_visible()
    reconnect(network, page)
    [sent] = eventually(lambda: form.submissions(world.manager))
    assert sent["values"] == {"count": 12}
