"""Changing a temperature's scale converts the numbers that go with it."""

import pytest
from werkzeug.datastructures import MultiDict

from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.readings import FOODS
from tests.support.world import field

COOLER = field("cooler", "temperature", min=-4, max=212, default=40, **{"pass": {"min": 32, "max": 41}})


@pytest.fixture
def builder(world):
    why = field("why", show_when={"all": [{"field": "cooler", "op": "greater_than", "value": 50}]})
    over = field("over", "calculated", formula="cooler - 41")
    return Builder(world.manager, world.draft(COOLER, why, over, FOODS))


def numbers(builder):
    cooler, [rule] = builder.fields["cooler"], builder.fields["why"]["show_when"]["all"]
    return cooler["pass"], cooler["min"], cooler["max"], cooler["default"], rule["value"]


def test_limits_and_conditions_are_converted_and_the_manager_is_told(builder):
    before, reply = numbers(builder), builder.change("cooler", {"unit": "C"})
    assert numbers(builder) == ({"min": 0, "max": 5}, -20, 100, 4.44, 10)
    assert html_of(reply).xpath("//input[@name='pass.max']/@value") == ["5"]
    for note in (
        "41 °F became 5 °C.",
        "The condition of “Why” was converted.",
        "The formula for “Over” was not converted",
    ):
        assert note in text_of(reply)
    builder.change("cooler", {"unit": "F"})
    assert numbers(builder) == before


def test_a_limit_that_is_retyped_with_the_scale_is_taken_as_typed(builder):
    builder.change("cooler", {"unit": "C", "pass.max": "4"})
    assert builder.fields["cooler"]["pass"] == {"min": 0, "max": 4}


def test_a_panel_that_was_not_redrawn_does_not_put_the_old_numbers_back(builder):
    panel = html_of(builder.post("select?key=cooler")).get_element_by_id("settings")
    values = MultiDict(panel.form_values())
    for name, value in (("unit", "C"), ("label", "Walk-in")):
        values[name] = value
        builder.post("fields/cooler", values)
        assert numbers(builder) == ({"min": 0, "max": 5}, -20, 100, 4.44, 10)


def test_a_column_is_converted_too(builder):
    reply = builder.change("foods", {"columns.temp.unit": "C"})
    assert builder.fields["foods"]["columns"][1]["pass"] == {"min": 57.22}
    assert "135 °F became 57.22 °C." in text_of(reply)
