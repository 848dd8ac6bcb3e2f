import datetime as dt

import pytest

from tenant_app.operations.dashboards import views
from tests.support.clients import data_of, page_values
from tests.support.routines import COOLER, Routine
from tests.support.world import field

LOG = (COOLER | {"on_fail": ["action"]}, field("freezer", "temperature"), field("doors", "check"))


@pytest.fixture
def day(world, clock):
    """Downtown did one on time, one late with a failure, and missed one. The airport did nothing."""
    form = world.form(*LOG, place=world.head_office, scored=True)
    for place in (world.downtown, world.airport):
        Routine(world.owner, form.seen_from(place), "FREQ=DAILY;BYHOUR=10,13,16,22")
    for time, reading in (("09:50", 38), ("13:20", 48)):
        clock(time)
        form.seen_from(world.downtown).submit(world.crew, {"temp": reading, "doors": "pass"})
    clock("19:00")


@pytest.mark.usefixtures("day")
def test_a_manager_sees_todays_completion_failures_and_open_actions(world):
    shown = world.manager.pages.read(world.downtown.url)
    assert "2 of 4 Late: 1 · Missed: 1 Failures 1 Open actions 1" in shown
    assert "Failures today Line check Cooler: 48 °F" in shown
    assert "Airport" not in shown


@pytest.mark.usefixtures("day")
def test_an_owner_compares_locations_and_each_figure_leads_to_what_it_counts(world):
    totals, by_day = world.owner.pages.html(world.head_office.url).xpath("//table")
    rows = {row.findtext("th"): row.xpath("td") for row in totals.xpath("tbody/tr")}
    assert {name: [cell.text_content().strip() for cell in cells] for name, cells in rows.items()} == {
        "Airport": ["0%", "3", "0", "0", "—", "0"],
        "Downtown": ["33%", "1", "1", "1", "75%", "0"],
    }
    pages = [world.owner.pages.html(cell.find("a").get("href")) for cell in rows["Downtown"]]
    assert [len(page.xpath("//main//ul/li[@class='row'] | //main//tbody/tr")) for page in pages] == [
        4,
        1,
        1,
        1,
        2,
        0,
    ]
    assert [cell.text_content().strip() for cell in by_day.xpath("tbody/tr[2]/td")][-2:] == ["—", "33%"]


@pytest.mark.usefixtures("day")
def test_the_figures_are_in_the_api_by_week_and_only_for_ones_own_location(world):
    [mine] = data_of(world.manager.api.get(f"{world.downtown.api}/dashboard?days=28"))
    assert (mine["name"], [one["figures"]["failures"] for one in mine["over_time"]]) == (
        "Downtown",
        [0, 0, 0, 1],
    )


def hints(world, person=None):
    world.run_jobs()
    return [
        one["message"] for one in data_of((person or world.manager).api.get(f"{world.downtown.api}/hints"))
    ]


def fill(world, form, seconds=60, ahead=dt.timedelta(), waited=dt.timedelta(), **answers):
    sent = dt.datetime.now(dt.UTC) + ahead
    times = {
        "sent_time": sent,
        "device_time": sent - waited,
        "opened_time": sent - waited - dt.timedelta(seconds=seconds),
    }
    data = page_values(
        world.crew.pages, form.fill, **{"temp": "38", "freezer": "0", "doors": "pass", **answers}
    )
    return world.crew.pages.post(
        form.fill, data=data | {name: at.isoformat() for name, at in times.items()}
    ).location


def test_a_log_that_was_finished_too_fast_is_flagged_to_managers_with_the_reason(world):
    form = world.form(*LOG, purpose="checklist")
    fill(world, form, seconds=7)
    receipt = fill(world, form, seconds=4)
    assert hints(world) == [reason := "3 items were answered in 4 sec."]
    assert [reason in one.pages.read(receipt) for one in (world.manager, world.crew)] == [True, False]
    assert reason in world.manager.pages.read(world.downtown.url)


def test_the_same_readings_for_days_are_flagged_and_a_change_ends_it(world, clock):
    form, counts = world.form(*LOG, purpose="checklist"), []
    for day, reading in enumerate(("38", "38", "38", "37", "38"), 1):
        clock("10:00", day)
        fill(world, form, temp=reading)
        counts.append(len(hints(world)))
    assert counts == [0, 0, 1, 1, 1]
    assert hints(world) == ["The readings have been exactly the same for 3 days."]


def test_a_wrong_clock_is_flagged_and_a_wait_for_the_network_is_not(world):
    form = world.form(*LOG, purpose="checklist")
    fill(world, form, waited=dt.timedelta(hours=5))
    fill(world, form, ahead=dt.timedelta(minutes=3))
    fill(world, form, ahead=dt.timedelta(hours=-2))
    assert hints(world) == ["The device's clock was 2 hr behind."]


def test_a_hint_about_a_private_form_is_for_its_readers(world):
    fill(world, world.form(*LOG, purpose="checklist", read={"any": ["manager"]}), seconds=1)
    assert [len(hints(world, one)) for one in (world.manager, world.viewer)] == [1, 0]


def test_a_large_group_is_compared_some_locations_at_a_time_and_can_be_searched(world, monkeypatch):
    monkeypatch.setattr(views, "AT_A_TIME", 2)

    def shown(query):
        page = world.owner.pages.html(f"{world.head_office.url}/dashboard/locations?{query}")
        return page.xpath("(//table)[1]//tbody//th/text()"), page.xpath("//a[contains(., ' page')]/text()")

    assert shown("") == (["Airport"], ["Next page"])
    assert shown("start=2") == (["Downtown"], ["Previous page"])
    assert shown("q=dwntown") == (["Downtown"], [])
