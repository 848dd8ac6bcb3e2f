"""A temperature question that changes from °F to °C after it has been answered."""

import pytest

from tests.support.clients import data_of
from tests.support.exports import csv_rows, exported
from tests.support.routines import notices_of
from tests.support.world import definition, field

FREEZER = field("freezer", "temperature", filterable=True)
IN_CELSIUS = definition(FREEZER | {"unit": "C"})


@pytest.fixture
def form(world):
    """It has -4 °F, which is -20 °C, then -10 °C, and then 23 °F, or -5 °C, from a phone that was offline."""
    form = world.form(FREEZER)
    form.submit(world.crew, {"freezer": -4})
    form.republish(world.owner, IN_CELSIUS)
    form.submit(world.crew, {"freezer": -10})
    form.submit(world.crew, {"freezer": 23}, version=1)
    return form


def found(world, form, query):
    return [one["values"]["freezer"] for one in form.submissions(world.manager, query)]


def test_filters_and_sorting_compare_converted_readings(world, form):
    assert found(world, form, "sort=answer.freezer") == [-4, -10, 23]
    assert found(world, form, "filter=freezer:at_most:-15") == [-4]
    assert found(world, form, "filter=freezer:in:-20,-5") == [23, -4]
    assert found(world, form, "filter=freezer:greater_than:0") == []
    form.republish(world.owner, definition(FREEZER))
    assert found(world, form, "filter=freezer:equals:14") == [-10]


def test_pounds_are_compared_with_lbs_and_not_with_kilograms(world):
    weight = field("freezer", "number", filterable=True, unit="lb")
    form = world.form(weight)
    form.submit(world.crew, {"freezer": 12})
    for unit, expected in (("lbs", [12]), ("kg", [])):
        form.republish(world.owner, definition(weight | {"unit": unit}))
        assert found(world, form, "filter=freezer:at_least:10") == expected


def test_exports_and_the_summary_say_which_scale_a_reading_is_in(world, form):
    rows = csv_rows(exported(world, world.manager, world.downtown, form, format="csv"))
    assert [(row["Freezer (°C)"], row["Freezer (°F)"]) for row in rows] == [
        ("", "23"),
        ("-10", ""),
        ("", "-4"),
    ]
    assert "2 readings were converted to °C." in world.manager.pages.read(f"{form.url}/summary")


def test_a_saved_view_and_an_alert_keep_their_meaning(world):
    form = world.form(FREEZER)
    world.manager.made(
        f"{world.downtown.api}/views", form_id=form.id, name="Warm", query="freezer:at_least=0"
    )
    condition = {"all": [{"field": "freezer", "op": "at_least", "value": 0}]}
    world.owner.made(f"{form.api}/alerts", name="Thawing", condition=condition, roles=["manager"])
    form.republish(world.owner, IN_CELSIUS)
    form.republish(world.owner, IN_CELSIUS | {"title": "Freezer log"})
    for reading in (-10, -20):
        form.submit(world.crew, {"freezer": reading})
    world.run_jobs()
    [view] = data_of(world.manager.api.get(f"{world.downtown.api}/views?form_id={form.id}"))
    page = world.manager.pages.read(f"{form.url}/submissions?{view['query']}")
    assert ("-10 °C" in page, "-20 °C" in page) == (True, False)
    assert sum("Thawing" in subject for subject in notices_of(world.manager, world.downtown)) == 1
