import pytest
from hypothesis import given
from hypothesis import strategies as st

from tenant_app.builder import canvas
from tenant_app.definition import schema
from tenant_app.definition.fields import FIELD_TYPES
from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.world import NOTE, definition

TEMP = {"key": "temp", "type": "temperature", "label": {"en": "Reading", "es": "Lectura"}, "unit": "F"}
UNIT = {"key": "unit", "type": "radio", "label": "Unit", "options": ["Walk-in", "Bar"]}
WHEN_BAR = {"all": [{"field": "unit", "op": "equals", "value": "Bar"}]}


@pytest.fixture
def builder(world):
    return Builder(world.manager, world.draft(TEMP, UNIT, NOTE))


def test_a_manager_creates_a_form_and_lands_in_its_builder(world):
    response = world.manager.pages.send(f"{world.downtown.url}/forms/new", {"title": "Closing list"})
    page = world.manager.pages.read(response.location)
    assert "Closing list" in page
    assert "Add a field" in page


def test_every_type_can_be_added_saved_unchanged_published_and_shown(world, builder):
    for name in FIELD_TYPES:
        key = builder.add(type=name)
        if name == "calculated":
            builder.change(key, {"formula": "[Reading] * 2"})
    added = builder.definition
    for key in builder.fields:
        builder.change(key, {})
    assert builder.definition == added
    assert "Version 1 is live" in text_of(builder.post("publish"))
    assert (
        len(html_of(world.crew.pages.get(builder.form.fill)).xpath("//*[@data-field]"))
        == len(FIELD_TYPES) + 3
    )


def test_fields_are_added_and_moved_above_the_field_named(builder):
    builder.post("fields", {"type": "date", "before": "unit"})
    builder.post("fields/note/move", {"before": "temp"})
    assert [field["type"] for field in builder.fields.values()] == ["text", "temperature", "date", "radio"]


def test_settings_are_saved_and_other_translations_kept(builder):
    builder.change(
        "temp", {"label": " Core  temp", "unit": "C", "pass.max": "4,5", "required": "on", "pii": "on"}
    )
    assert builder.fields["temp"] == TEMP | {
        "label": {"en": "Core temp"},
        "translations": {"label": {"es": {"text": "Lectura", "source": "Reading"}}},
        "unit": "C",
        "pass": {"max": 4.5},
        "required": True,
        "pii": True,
    }


def test_a_bad_setting_shows_its_error_keeps_what_was_typed_and_holds_up_no_other(builder):
    response = builder.change("temp", {"label": "Probe", "pass.max": "cold"})
    assert "Enter a number." in text_of(response)
    assert html_of(response).xpath("//input[@name='pass.max']/@value") == ["cold"]
    assert builder.fields["temp"]["label"]["en"] == "Probe"


def test_the_forms_title_and_retention_are_set_in_its_panel(builder):
    assert "1 or more" in text_of(builder.change(None, {"retention_days": "0"}))
    builder.change(None, {"title": "Cooler log", "retention_days": "90"})
    assert (builder.definition["title"], builder.definition["retention_days"]) == ("Cooler log", 90)


def test_a_rule_starts_from_the_question_above_and_survives_renaming_its_option(builder):
    builder.change("note", {"do": "add_rule:show_when"})
    builder.change("note", {"show_when.0.value": "Bar"})
    builder.change("unit", {"options.label": ["Walk-in", "Bar fridge"]})
    assert builder.fields["note"]["show_when"] == WHEN_BAR
    assert builder.fields["unit"]["options"][1] == {"value": "Bar", "label": "Bar fridge"}
    assert "is live" in text_of(builder.post("publish"))


def test_options_are_added_and_removed(builder):
    builder.change("unit", {"do": "add:options"})
    builder.change("unit", {"options.label": ["Walk-in", "Bar", "Prep"], "do": "remove:options.0"})
    assert [option["label"] for option in builder.fields["unit"]["options"]] == ["Bar", "Prep"]


def test_deleting_a_field_first_names_what_depends_on_it(world):
    builder = Builder(world.manager, world.draft(UNIT, NOTE | {"show_when": WHEN_BAR}))
    assert "no longer depend on it: Note" in text_of(builder.post("fields/unit/delete"))
    assert len(builder.fields) == 2
    builder.post("fields/unit/delete", {"confirmed": ""})
    assert builder.fields == {"note": NOTE}


def test_publishing_lists_what_is_unfinished_by_label(world, builder):
    builder.change("unit", {"options.label": ["Walk-in", ""]})
    assert "Not ready to publish Unit Every option needs a label." in text_of(builder.post("publish"))
    assert builder.form.read(world.manager)["version"] is None


def test_the_field_limit_is_named(world):
    builder = Builder(world.manager, world.draft(*[NOTE | {"key": f"k{n}"} for n in range(300)]))
    assert builder.post("fields", {"type": "text"}).json["message"] == "A form can have at most 300 fields."


orders = st.lists(st.sampled_from("abcdefg"), unique=True)


@given(orders, orders)
def test_patches_turn_any_canvas_into_any_other(before, after):
    old, new = (
        schema.parse(definition(fields=[NOTE | {"key": key} for key in keys])) for keys in (before, after)
    )
    shown = list(before)
    for patch in canvas.patches(old, new, ("en",)):
        if patch.action == "remove":
            shown.remove(patch.card.field.key)
        else:
            shown.insert(shown.index(patch.after) + 1 if patch.after else 0, patch.card.field.key)
    assert shown == after
