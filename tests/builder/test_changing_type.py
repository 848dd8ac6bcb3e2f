import pytest

from tests.support.builder import Builder
from tests.support.clients import text_of
from tests.support.world import field, fresh

COLD = {"pass": {"max": 41}}
CHECKS = {"validator": "digits", "pattern": "[0-9]+", "max_length": 4, "placeholder": "1234"}


@pytest.fixture
def celsius(world):
    world.sql("UPDATE tenants SET temperature_unit = 'C' WHERE id = %s", world.tenant_id)


@pytest.mark.parametrize(
    ("old", "settings", "new", "expected"),
    [
        ("temperature", {"unit": "F", "placeholder": "38", **COLD}, "number", {}),
        ("temperature", {"unit": "C", "required": True}, "number", {"required": True}),
        ("number", COLD, "temperature", {"unit": "C", **COLD}),
        ("number", {"unit": "°F", **COLD}, "temperature", {"unit": "F", **COLD}),
        ("number", {"unit": "lb", **COLD}, "temperature", {"unit": "C"}),
        ("number", {"unit": "lb", **COLD}, "calculated", {"unit": "lb", **COLD}),
        ("text", CHECKS, "textarea", CHECKS),
        ("text", CHECKS, "email", {"pii": True}),
        ("text", CHECKS, "number", {}),
        ("text", {"tie": {"to": "user.name"}}, "date", {}),
        ("file", {"types": ["pdf"]}, "image", {}),
        ("person", {"subject": True}, "supplier", {}),
    ],
)
def test_a_new_type_keeps_only_the_settings_that_mean_the_same(world, celsius, old, settings, new, expected):
    builder = Builder(world.manager, world.draft(field("item", old, **settings)))
    builder.post("fields/item/type", {"type": new})
    assert builder.fields["item"] == field("item", new, **expected)


def test_the_manager_is_told_what_was_removed_and_can_undo_it(world):
    cooler = field("cooler", "temperature", unit="F", **COLD)
    builder = Builder(world.manager, world.draft(cooler, field("note")))
    told = text_of(builder.post("fields/cooler/type", {"type": "number"}))
    assert "were removed: Unit: Fahrenheit Passing range: … – 41" in told
    builder.post("undo")
    assert builder.fields["cooler"] == cooler
    assert "were removed" not in text_of(builder.post("fields/note/type", {"type": "textarea"}))


def test_a_label_that_only_names_the_old_type_names_the_new_one(world):
    builder = Builder(world.manager, world.draft(fresh("temperature")))
    builder.post("fields/temperature/type", {"type": "number"})
    assert builder.fields["temperature"]["label"] == "Number"


def test_a_column_changes_type_as_a_question_does(world, celsius):
    options = [{"value": "beef", "label": "Beef"}]
    columns = [field("reading", "number"), field("meat", "select", options=options), field("contact")]
    builder = Builder(world.manager, world.draft(field("log", "table", columns=columns)))
    types = {"reading": "temperature", "meat": "radio", "contact": "email"}
    builder.change("log", {f"columns.{key}.type": name for key, name in types.items()})
    assert builder.fields["log"]["columns"] == [
        field("reading", "temperature", unit="C"),
        field("meat", "radio", options=options),
        field("contact", "email"),
    ]
