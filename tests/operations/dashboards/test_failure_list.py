"""The list of failures, in the API and on the dashboard."""

from tenant_app.core.authorization import Role
from tenant_app.core.db import pagination
from tests.support.clients import data_of
from tests.support.failures import FOODS, HOT_HOLDING, LOUD_COOLER, failures_in, start_checklist
from tests.support.routines import COOLER, Routine, wall
from tests.support.world import NOTE, Person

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
    monkeypatch.setattr(pagination, "PAGE_SIZE", 2)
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


def rows_behind(person, link):
    return [
        " ".join(row.text_content().split())
        for row in person.pages.html(link).xpath("//main//ul/li[@class='row']")
    ]


def test_the_day_shows_a_corrected_failure_as_it_was_recorded(world, clock):
    sent = world.form(LOUD_COOLER).send(world.crew, WARM)
    clock("09:00")
    data_of(sent.post(world.manager, "revisions", values={"temp": 38}))
    assert (
        "Failures today Line check Cooler: 55 °F Should be 41 °F or below. “Shut the door” "
        "Crew · Jun 1, 2026, 8:00 AM Corrected to 38 °F by Manager on Jun 1, 2026, 9:00 AM."
    ) in world.manager.pages.read(world.downtown.url)


def test_each_figure_agrees_with_its_list_and_counts_unfinished_checklists(world, clock):
    start_checklist(world, clock, LOUD_COOLER, NOTE).answer(temp="58").sync()
    two_failing = [*FOODS, {"food": "Stew", "temp": 90}]
    world.form(HOT_HOLDING).submit(world.crew, {"foods": two_failing, "foods-note": "Reheated"})
    world.form(COOLER | {"read": {"any": ["owner"]}}).submit(world.owner, {"temp": 70})
    [today] = world.manager.pages.html(world.downtown.url).xpath("//div[dt='Failures']//a")
    over_time = world.manager.pages.html(f"{world.downtown.url}/dashboard/locations")
    [total] = over_time.xpath("(//table)[1]//td[3]/a")
    for figure in (today, total):
        rows = rows_behind(world.manager, figure.get("href"))
        assert (figure.text, len(rows)) == ("3", 3)
        assert "Cooler: 58 °F" in rows[-1]
        assert "Not submitted" in rows[-1]
    [in_api] = data_of(world.manager.api.get(f"{world.downtown.api}/dashboard"))
    assert [in_api["figures"][name] for name in ("failed_answers", "failures", "actions")] == [3, 2, 3]


def test_today_at_the_head_office_is_each_locations_own_business_day(world, clock):
    world.sql("UPDATE workspaces SET time_zone = 'Asia/Tokyo' WHERE id = %s", world.airport.id)
    form = world.form(COOLER | {"on_fail": ["action"]}, place=world.head_office)
    for place in (world.downtown, world.airport):
        Routine(world.owner, form.seen_from(place))
    form.seen_from(world.airport).submit(world.owner, {"temp": 50})
    clock("17:50")  # It is the next morning in Tokyo.
    form.seen_from(world.airport).submit(world.owner, {"temp": 51})
    form.seen_from(world.downtown).submit(world.owner, {"temp": 52})
    page = world.owner.pages.html(f"{world.head_office.url}/dashboard/today")
    tasks, failures, _ = page.xpath("//dl[@class='totals']//a")
    assert (tasks.text, failures.text) == ("1 of 2", "2")
    listed = " ".join(page.xpath("//section[h2='Failures today']")[0].text_content().split())
    assert [f"{temp} °F" in listed for temp in (50, 51, 52)] == [False, True, True]
    assert [len(rows_behind(world.owner, link.get("href"))) for link in (tasks, failures)] == [2, 2]
    compared = data_of(world.owner.api.get(f"{world.head_office.api}/dashboard"))
    assert [(one["until"], one["figures"]["failures"], one["figures"]["actions"]) for one in compared] == [
        ("2026-06-02", 1, 1),
        ("2026-06-01", 1, 1),
    ]
    by_day = world.owner.pages.html(f"{world.head_office.url}/dashboard/locations").xpath("//table")[1:]
    assert [table.xpath("thead//th[last()]/text() | tbody//th/text()") for table in by_day] == [
        ["Jun 1", "Downtown"],
        ["Jun 2", "Airport"],
    ]


def test_more_failures_take_no_more_queries(world):
    pages = [
        f"{world.downtown.url}/{path}"
        for path in ("dashboard/today", "dashboard/failures", "actions", "notices")
    ]
    in_api = [f"{world.downtown.api}/{path}" for path in ("failures", "actions")]

    def count_after_a_failure():
        cook = world.member(Role.CREW, person=Person(world, "cook"))
        sent = world.form(LOUD_COOLER).send(cook, WARM)
        data_of(sent.post(world.manager, "revisions", values={"temp": 38}))
        assert world.manager.pages.is_signed_in
        with world.counting_queries() as statements:
            replies = [*map(world.manager.pages.get, pages), *map(world.manager.api.get, in_api)]
        assert {reply.status_code for reply in replies} == {200}
        return len(statements)

    assert world.manager
    counts = [count_after_a_failure() for _ in range(4)]
    assert counts[1] == counts[3]


def test_the_failure_of_an_anonymous_form_names_no_person_and_no_time(world, clock):
    sent = world.form(COOLER).send(world.crew, {"temp": 50})
    # Whatever its row holds, a reader is shown neither.
    world.sql("UPDATE submissions SET anonymous = true, author_id = NULL WHERE id = %s", sent.id)
    [failure] = failures_in(world)
    assert (failure["by_id"], wall(failure["at"])) == (None, "06-01 04:00")
    [row] = rows_behind(world.manager, f"{world.downtown.url}/dashboard/failures")
    assert row.endswith("Anonymous · Jun 1, 2026")
