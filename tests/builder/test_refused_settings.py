"""A limit is read with its unit, and one that cannot be read is never passed off as saved."""

import pytest

from tenant_app.builder import typed_limits
from tenant_app.definition.faults import Unreadable
from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.readings import FOODS
from tests.support.world import NOTE, field

COOLER = field("cooler", "temperature", **{"pass": {"max": 41}})


@pytest.fixture
def builder(world):
    return Builder(world.manager, world.draft(COOLER, NOTE, FOODS, field("flour", "number", unit="lb")))


@pytest.mark.parametrize(
    ("typed", "unit", "number"),
    [
        *((typed, "°F", 38) for typed in ("38°F", "38 F", "38f", "38°", "38 ºF", "38℉", "38 degrees F")),
        ("3°C", "°F", 37.4),
        ("−18 grados centígrados", "°C", -18),
        ("41 Fahrenheit", "°C", 5),
        ("1,500 pounds", "lb", 1500),
        ("$2.50", "USD", 2.5),
        ("80%", "%", 80),
    ],
)
def test_a_limit_is_read_with_its_unit(typed, unit, number):
    assert typed_limits.read(typed, unit, "en") == number


@pytest.mark.parametrize(("typed", "unit"), [("2 kg", "lb"), ("38 K", "°F"), ("33-41°F", "°F"), ("3 F", "")])
def test_another_unit_is_not_guessed_at(typed, unit):
    with pytest.raises(Unreadable):
        typed_limits.read(typed, unit, "en")


def test_every_kind_of_limit_in_the_panel_takes_its_unit(builder):
    builder.change("cooler", {"pass.min": "1°C", "pass.max": "38°F", "max": "212 F"})
    builder.change("foods", {"columns.temp.pass.min": "60 °C"})
    builder.change("flour", {"min": "5 lbs"})
    builder.change(None, {"retention_days": "90 días"})
    cooler, _, foods, flour = builder.fields.values()
    assert (cooler["pass"], cooler["max"]) == ({"min": 33.8, "max": 38}, 212)
    assert (foods["columns"][1]["pass"], flour["min"]) == ({"min": 140}, 5)
    assert builder.definition["retention_days"] == 90


def test_a_refused_limit_stays_in_view_and_holds_up_publishing(world, builder):
    builder.change("cooler", {"pass.max": "3o"})
    elsewhere = builder.change("note", {"label": "Remarks"})
    refusal = "Cooler “Passing range” was not saved. Enter a number, in °F."
    assert refusal in text_of(elsewhere)
    assert html_of(elsewhere).xpath("//*[@id='revision'][@data-refused]")
    assert f"Not ready to publish {refusal}" in text_of(builder.post("publish"))
    assert builder.form.read(world.manager)["version"] is None
    assert html_of(builder.post("select?key=cooler")).xpath("//input[@name='pass.max']/@value") == ["3o"]


@pytest.mark.parametrize(
    "settle",
    [
        lambda builder: builder.change("cooler", {"pass.max": "41"}),
        lambda builder: builder.change("cooler", {"do": "revert:pass"}),
        lambda builder: builder.post("fields/cooler/delete"),
        lambda builder: builder.post("undo"),
    ],
)
def test_it_ends_when_the_limit_is_corrected_put_back_deleted_or_undone(builder, settle):
    builder.change("cooler", {"pass.max": "3"})
    builder.change("cooler", {"pass.max": "3o"})
    assert not html_of(settle(builder)).xpath("//*[@data-refused]")
    assert "Version 1 is live" in text_of(builder.post("publish"))


def test_a_refused_setting_of_the_form_holds_up_publishing_too(builder):
    builder.change(None, {"retention_days": "a year"})
    assert "“Days to keep personal data” was not saved." in text_of(builder.post("publish"))
