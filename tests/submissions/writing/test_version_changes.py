"""What was stored or set up under one version keeps its meaning under the next."""

from tests.support.clients import data_of
from tests.support.kitchens import FOODS, FRIDGE
from tests.support.routines import notices_of
from tests.support.world import NOTE, definition, field


def test_a_profile_keeps_a_reading_in_the_new_scale_and_a_table_that_lost_a_column(world):
    form = world.form(FRIDGE, FOODS, NOTE, purpose="profile")
    form.create(world.crew, {"fridge": 32, "foods": [{"food": "Rice", "temp": 150}]})
    newer = (FRIDGE | {"unit": "C"}, FOODS | {"columns": [field("food")]}, NOTE)
    form.republish(world.manager, definition(*newer, purpose="profile"))
    values = data_of(form.post(world.crew, {"note": "Moved"}))["values"]
    assert values == {"fridge": 0, "foods": [{"food": "Rice"}], "note": "Moved"}


def test_an_alert_made_after_a_change_of_scale_judges_a_late_submission_in_its_own(world):
    reading = field("fridge", "temperature")
    form = world.form(reading, receipt=False)
    form.republish(world.manager, definition(reading | {"unit": "C"}, receipt=False))
    rule = {"field": "fridge", "op": "greater_than", "value": 5}
    world.manager.made(f"{form.api}/alerts", name="Warm", condition=rule, roles=["manager"])
    for fahrenheit in (38, 55):
        form.create(world.crew, {"fridge": fahrenheit}, version=1)
    world.run_jobs()
    assert len(notices_of(world.manager, world.downtown)) == 1
