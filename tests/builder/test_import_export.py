import json

import pytest

from tenant_app.definition.fields import FIELD_TYPES
from tests.support.clients import data_of, html_of, text_of
from tests.support.directory import (
    upload,
)
from tests.support.world import field, fresh


def create_from(world, shown):
    [document] = html_of(shown).xpath("//input[@name='definition']/@value")
    edit = world.manager.pages.send(f"{world.downtown.url}/forms/import", {"definition": document}).location
    return world.manager.pages.get(edit.replace("/edit", "/definition.json"))


def test_a_form_of_every_type_is_downloaded_and_imported_without_loss(world):
    form = world.draft(
        *map(fresh, FIELD_TYPES), field("cell", "phone", tie={"to": "person.phone"}), purpose="profile"
    )
    file = world.manager.pages.get(f"{form.url}/definition.json")
    shown = upload(world.manager, f"{world.downtown.url}/forms/import", file.data, "form.json")
    assert "Everything was carried over." in text_of(shown)
    assert create_from(world, shown).json == file.json == form.read(world.manager)["draft"]


def test_a_pasted_checklist_becomes_a_draft(world):
    shown = world.manager.pages.send(
        f"{world.downtown.url}/forms/import", {"pasted": "Kitchen:\n- Floors <b>dry\n- Sinks"}
    )
    fields = create_from(world, shown).json["fields"]
    assert [(one["type"], one["label"]) for one in fields] == [
        ("section", "Kitchen"),
        ("check", "Floors <b>dry"),
        ("check", "Sinks"),
    ]


def test_what_is_lost_is_listed_before_anything_is_made(world):
    survey = {
        "elements": [
            {"type": "text", "name": "a"},
            {"type": "imagemap", "name": "plan", "title": "Floor plan"},
        ]
    }
    shown = upload(world.manager, f"{world.downtown.url}/forms/import", json.dumps(survey), "survey.json")
    assert "Not carried over Floor plan" in text_of(shown)
    assert data_of(world.manager.api.get(f"{world.downtown.api}/forms")) == []


@pytest.mark.parametrize("content", ["{", '{"format": 1, "title": "x", "fields": [{"key": "A"}]}', ""])
def test_a_file_that_is_no_form_is_refused_with_its_reason(world, content):
    refused = upload(world.manager, f"{world.downtown.url}/forms/import", content, "form.json")
    assert (
        refused.status_code,
        bool(html_of(refused).xpath("//main//p[@role='alert' and normalize-space()]")),
    ) == (422, True)


def test_an_import_takes_the_language_of_its_words_unless_another_is_chosen(world):
    url = f"{world.downtown.url}/forms/import"
    shown = world.manager.pages.send(url, {"pasted": "Cocina:\n- Limpiar el piso\n- Sacar la basura"})
    assert create_from(world, shown).json["language"] == "es"
    values = dict(html_of(shown).xpath("//main//form")[0].form_values())
    edit = world.manager.pages.send(url, values | {"language": "en"}).location
    assert world.manager.pages.get(edit.replace("/edit", "/definition.json")).json["language"] == "en"


def test_a_download_that_is_reworded_in_one_language_is_imported_with_that_translation_set_aside(world):
    form = world.form(field("pests", label={"en": "No pests", "es": "Sin plagas"}))
    file = world.manager.pages.get(f"{form.url}/definition.json").data.replace(b"No pests", b"Gas is off")
    shown = upload(world.manager, f"{world.downtown.url}/forms/import", file, "form.json")
    assert "1 translation is out of date" in text_of(shown)
    assert create_from(world, shown).json["fields"][0]["label"] == {"en": "Gas is off"}
