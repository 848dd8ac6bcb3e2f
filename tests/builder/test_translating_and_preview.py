from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.world import NOTE, fresh

SECRET = {
    "key": "secret",
    "type": "text",
    "label": {"en": "Secret", "es": "Secreto"},
    "write": {"any": ["manager"]},
}


def try_out(world, form, look="", **answers):
    url = f"{form.url}/preview{look}"
    data = dict(html_of(world.manager.pages.get(url)).get_element_by_id("sheet").form_values())
    return world.manager.pages.post(
        url, data=data | {f"answer.{key}": value for key, value in answers.items()}
    )


def test_every_text_is_listed_and_what_is_missing_is_counted(world):
    form, pages = (
        world.draft(fresh("radio") | {"help": "Just one"}, fresh("table"), SECRET),
        world.manager.pages,
    )
    page = pages.get(f"{form.url}/translate")
    assert "8 texts to translate" in text_of(page)
    for index, box in enumerate(html_of(page).iter("textarea")):
        response = pages.send(f"{form.url}/translate?into=es", {"path": box.name, "words": f"ES{index}"})
    assert text_of(response) == "All translated"

    builder = Builder(world.manager, form)
    assert builder.fields["radio"]["options"][0] == {
        "value": "option_1",
        "label": {"en": "Option 1", "es": "ES3"},
    }
    builder.post("publish")
    spanish = world.crew.pages.read(form.fill, headers={"Accept-Language": "es"})
    assert [index for index in range(8) if f"ES{index}" not in spanish] == []


def test_a_form_written_in_spanish_is_translated_into_english_and_emptying_removes_it(world):
    form = world.draft(title="Apertura", language="es")
    for words, expected in (("Opening", {"es": "Apertura", "en": "Opening"}), ("", "Apertura")):
        world.manager.pages.send(f"{form.url}/translate", {"path": "/title", "words": words})
        assert form.read(world.manager)["draft"]["title"] == expected


def test_the_preview_shows_the_draft_as_any_role_in_any_language(world):
    form, pages = world.draft(NOTE, SECRET), world.manager.pages
    assert "Secret" not in pages.read(f"{form.url}/preview")
    as_manager = pages.get(f"{form.url}/preview?role=manager&language=es&width=desktop")
    assert html_of(as_manager).xpath(
        "//*[@data-field='secret']//label/text() | //*[@type='submit']/text()"
    ) == ["Secreto", "Enviar"]
    assert "Versions" in text_of(as_manager)
    assert html_of(as_manager).find_class("desktop")


def test_an_unfinished_draft_is_previewed_as_its_faults(world):
    form = world.draft(fresh("radio") | {"options": []})
    assert "Choose one Add at least one option." in world.manager.pages.read(f"{form.url}/preview")


def test_a_test_runs_the_whole_flow_counts_for_nothing_and_can_be_cleared(world):
    note = NOTE | {"required": True, "unique": True, "pii": True}
    form, pages = world.form(note, freeze=True, retention_days=1), world.manager.pages
    assert "This is required." in text_of(try_out(world, form))
    receipt = try_out(world, form, note="Trial").location
    assert "already has this answer" in text_of(try_out(world, form, note="Trial"))
    assert "Note (Personal data) Trial" in pdf_text(
        pdf_of(world, world.manager, world.downtown, receipt.rpartition("/")[2])
    )

    assert form.submissions(world.manager) == []
    assert "Nothing here yet" in pages.read(f"{world.downtown.url}/submissions")
    assert "It has no submissions." in pages.read(f"{form.url}/versions")
    assert world.viewer.pages.get(receipt).status_code == 404
    assert Builder(world.manager, form).post("fields", {"type": "date"}).status_code == 200
    world.sql("UPDATE submissions SET submitted_at = '2020-01-01' WHERE form_id = %s", form.id)
    world.let_a_night_pass()
    assert "Note Trial" in pages.read(receipt)

    real = form.submit(world.crew, {"note": "Trial"})
    pages.send(f"{form.url}/preview/clear")
    assert pages.get(receipt).status_code == 404
    assert form.submissions(world.manager) == [real]
