import datetime as dt

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import data_of, html_of, page_values
from tests.support.world import NOTE, definition, field

TEMP = field("temp", "temperature", **{"pass": {"min": 33, "max": 41}})
UNIT = field("unit", "checkboxes", options=["Walk-in", "<Bar>"])
STARS = field("stars", "rating")


def summary(person, form, query=""):
    return data_of(person.api.get(f"{form.api}/summary?{query}"))


def figures(person, form, query=""):
    return {one["key"]: one for one in summary(person, form, query)["questions"]}


def send_on(world, form, day, values):
    sent = form.send(world.crew, values)
    world.sql(
        "UPDATE submissions SET business_day = %s::date, submitted_at = %s::date WHERE id = %s",
        day,
        day,
        sent.id,
    )


@pytest.fixture
def form(world):
    return world.form(TEMP, UNIT, STARS, NOTE)


def test_it_counts_days_options_readings_and_ratings(world, form):
    send_on(world, form, "2026-03-01", {"temp": 36, "unit": ["Walk-in", "<Bar>"], "stars": 5})
    send_on(world, form, "2026-03-01", {"temp": 44, "unit": ["Walk-in"], "stars": 2})
    send_on(world, form, "2026-03-03", {"temp": 37})
    send_on(world, form, "2026-03-04", {"temp": 99})
    days = "from=2026-03-01&to=2026-03-03"
    assert [one["count"] for one in summary(world.viewer, form, days)["over_time"]] == [2, 0, 1]
    found = figures(world.viewer, form, days)
    assert [(one["label"], one["count"]) for one in found["unit"]["shares"]] == [("Walk-in", 2), ("<Bar>", 1)]
    assert found["stars"]["mean"] == 3.5
    spread = ("lowest", "mean", "highest", "failed")
    assert [[one[name] for name in spread] for one in found["temp"]["points"]] == [
        [36, 40, 44, 1],
        [37, 37, 37, 0],
    ]
    assert found["temp"]["passing"] == {"min": 33, "max": 41}


def test_the_page_draws_svg_with_the_limits_and_users_words_as_text(world, form):
    form.submit(world.crew, {"temp": 44, "unit": ["<Bar>"], "stars": 4})
    page = html_of(world.viewer.pages.get(f"{form.url}/summary"))
    assert len(page.xpath("//svg[@role='img']")) >= 2
    assert len(page.xpath("//svg//line[contains(@class, 'limit')]")) == 2
    assert "<Bar>" in page.text_content()


def test_it_leaves_out_drafts_and_the_trash_and_keeps_the_archive(world, form):
    form.submit(world.crew, {"stars": 1}, submit=False)
    world.manager.api.delete(form.send(world.crew, {"stars": 1}).api)
    form.send(world.crew, {"stars": 4}).post(world.manager, "archive")
    assert figures(world.viewer, form)["stars"]["mean"] == 4


def test_older_versions_count_in_todays_unit_and_under_their_last_label(world, form):
    form.submit(world.crew, {"temp": 50, "unit": ["<Bar>"]})
    form.republish(
        world.manager, definition(field("temp", "temperature", unit="C"), UNIT | {"options": ["New"]})
    )
    form.submit(world.crew, {"temp": 20})
    found = figures(world.viewer, form)
    assert (found["temp"]["mean"], found["temp"]["unit"]) == (pytest.approx(15), "°C")
    assert [(one["label"], one["count"]) for one in found["unit"]["shares"]] == [("New", 0), ("<Bar>", 1)]


def test_it_says_how_many_who_opened_it_finished_and_how_long_they_took(world, form):
    pressed = dt.datetime.now(dt.UTC)
    for seconds in (30, 50, 400):
        pages = world.member(Role.CREW).pages
        clock = {"device_time": pressed, "opened_time": pressed - dt.timedelta(seconds=seconds)}
        pages.post(
            form.fill, data=page_values(pages, form.fill) | {n: at.isoformat() for n, at in clock.items()}
        )
    for _ in range(3):
        world.crew.pages.get(form.fill)
    found = summary(world.viewer, form)
    assert (found["opened"], found["finished"], found["median_seconds"]) == (4, 3, 50)
    assert "3 of 4 who opened it" in world.viewer.pages.read(f"{form.url}/summary")


@pytest.mark.parametrize(
    ("query", "days"), [("from=2025-06-01&to=2026-03-01", 7), ("from=2017-01-01&to=2026-03-01", 91)]
)
def test_a_long_period_is_drawn_in_longer_steps(world, form, query, days):
    send_on(world, form, "2026-03-01", {"temp": 0})
    found = summary(world.viewer, form, query)
    assert (found["days_per_point"], found["over_time"][-1]["count"]) == (days, 1)
    assert world.viewer.pages.get(f"{form.url}/summary?{query}").status_code == 200


@pytest.mark.parametrize("readings", [[0], [-10, -10], [1e-9, 2e-9], [-9e14, 9e14]])
def test_odd_readings_are_drawn(world, readings):
    form = world.form(field("n", "number"))
    for reading in readings:
        form.create(world.crew, {"n": reading})
    assert html_of(world.viewer.pages.get(f"{form.url}/summary")).xpath("//svg[@role='img']//circle")


def test_days_in_the_wrong_order_are_refused(world, form):
    assert world.viewer.pages.get(f"{form.url}/summary?from=2026-03-02&to=2026-03-01").status_code == 422
