"""Charts of readings in tables, and of failures that were corrected."""

import pytest

from tests.support.clients import data_of
from tests.support.readings import COOLER, FOODS, SEVEN_FOODS, corrected_cooler
from tests.support.world import definition, field


def charts(world, form):
    return {one["key"]: one for one in data_of(world.manager.api.get(f"{form.api}/summary"))["questions"]}


def spread(figures):
    return [(one["count"], one["lowest"], one["highest"], one["failed"]) for one in figures["points"]]


@pytest.mark.parametrize("has_rows", [True, False])
def test_readings_in_a_table_are_charted(world, has_rows):
    form = world.form(FOODS)
    form.send(world.crew, {"foods": SEVEN_FOODS})
    if not has_rows:
        world.sql("DELETE FROM failures WHERE tenant_id = %s", world.tenant_id)
    figures = charts(world, form)["foods.temp"]
    assert (spread(figures), figures["passing"]["min"]) == ([(7, 118, 160, 1)], 135)
    assert "Foods: Temp 7 answers" in world.manager.pages.read(f"{form.url}/summary")


def test_a_column_that_changes_its_scale_is_charted_in_the_new_one(world):
    form = world.form(field("foods", "checkboxes", options=[{"value": "rice", "label": "Rice"}]))
    form.send(world.crew, {"foods": ["rice"]})
    form.republish(world.owner, definition(FOODS))
    form.send(world.crew, {"foods": [{"temp": 122}]})
    form.republish(world.owner, definition(FOODS | {"columns": [field("temp", "temperature", unit="C")]}))
    form.send(world.crew, {"foods": [{"temp": 60}]})
    assert spread(charts(world, form)["foods.temp"]) == [(2, 50, 60, 1)]


def test_a_corrected_failure_is_still_counted_and_marked(world, clock):
    form = world.form(COOLER)
    corrected_cooler(world, clock, form)
    figures = charts(world, form)["cooler"]
    assert (spread(figures), figures["mean"], figures["corrected"]) == ([(1, 38, 55, 1)], 38, 1)
    [place] = data_of(world.manager.api.get(f"{form.api}/comparison"))["locations"]
    assert (place["failures"], place["answers"]["cooler"]) == (1, {"answered": 1, "failed": 1, "mean": 38})


def test_a_failure_whose_answer_was_removed_is_still_counted(world):
    form = world.form(COOLER | {"on_fail": []}, field("note"))
    sent = form.send(world.crew, {"cooler": 55, "note": "Warm"})
    data_of(sent.post(world.manager, "revisions", values={"cooler": None}))
    assert spread(charts(world, form)["cooler"]) == [(0, 55, 55, 1)]
    assert "1 failed" in world.manager.pages.read(f"{form.url}/summary")
    assert "1 of 1 failed" in world.manager.pages.read(f"{form.url}/locations")
