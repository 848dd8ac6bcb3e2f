"""The list of failures, in the API and on the dashboard."""

from tenant_app.core import paging
from tenant_app.core.access import Role
from tests.support.clients import data_of
from tests.support.failures import FOODS, HOT_HOLDING, LOUD_COOLER, failures_in
from tests.support.routines import COOLER, wall
from tests.support.world import Person

WARM = {"temp": 55, "temp-note": "Shut the door"}


def test_the_api_lists_failures_as_recorded_and_newest_first(world, clock):
    sent = world.form(LOUD_COOLER).send(world.crew, WARM)
    clock("09:00")
    world.form(HOT_HOLDING).submit(world.crew, {"foods": FOODS, "foods-note": "Reheated it"})
    data_of(sent.post(world.manager, "revisions", values={"temp": 38}))
    cell, cooler = failures_in(world)
    names = ("key", "row", "label", "value", "corrected_to", "unit_id", "note")
    assert [[failure[name] for name in names] for failure in (cell, cooler)] == [
        ["foods", 6, "Hot holding, row 6 (Chili), Temp", 118, None, None, "Reheated it"],
        ["temp", None, "Cooler", 55, 38, None, "Shut the door"],
    ]
    assert (cooler["submission_id"], wall(cooler["at"])) == (sent.id, "06-01 08:00")
    assert (cooler["by_id"], cooler["corrected_by_id"]) == (str(world.crew.id), str(world.manager.id))
    assert failures_in(world, query="from=2026-06-02") == []


def test_the_api_pages(world, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    form = world.form(COOLER)
    for temp in (50, 51, 52):
        form.submit(world.crew, {"temp": temp})
    first = world.manager.api.get(f"{world.downtown.api}/failures").json
    rest = world.manager.api.get(first["next"]).json
    assert ([failure["value"] for failure in first["data"] + rest["data"]], rest["next"]) == (
        [52, 51, 50],
        None,
    )


def test_a_failure_is_listed_only_for_those_who_may_read_its_answer(world):
    cook = world.member(Role.CREW, person=Person(world, "cook"))
    world.form(COOLER).submit(world.crew, {"temp": 50})
    world.form(COOLER | {"read": {"any": ["manager"]}}).submit(world.manager, {"temp": 60})
    readers = (world.manager, world.viewer, world.crew, cook)
    seen = [[failure["value"] for failure in failures_in(world, reader)] for reader in readers]
    assert seen == [[60, 50], [50], [50], []]
    assert data_of(world.neighbor.api.get(f"{world.airport.api}/failures")) == []
