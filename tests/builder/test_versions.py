import datetime as dt
from zoneinfo import ZoneInfo

import psycopg
import pytest

from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.world import NOTE, definition, fresh


@pytest.fixture
def form(world):
    return world.form()


@pytest.fixture
def builder(world, form):
    return Builder(world.manager, form)


def in_hours(hours):
    """As a manager downtown would type it."""
    instant = dt.datetime.now(dt.UTC) + dt.timedelta(hours=hours)
    return f"{instant.astimezone(ZoneInfo('America/Los_Angeles')):%Y-%m-%dT%H:%M}"


def live_labels(world, form):
    live = form.read(world.manager)["definition"]
    return live and [field["label"] for field in live["fields"]]


def test_a_scheduled_version_goes_live_at_its_time_without_later_edits(world, form, builder):
    builder.change("note", {"label": "Scheduled"})
    assert "This version goes live on" in text_of(builder.post("publish", {"at": in_hours(5)}))
    builder.change("note", {"label": "Afterthought"})
    world.let_time_pass("3 hours")
    assert live_labels(world, form) == ["Note"]
    world.let_time_pass("3 hours")
    assert (live_labels(world, form), builder.fields["note"]["label"]) == (["Scheduled"], "Afterthought")


def test_a_schedule_can_be_called_off_or_overtaken(world, form, builder):
    builder.change("note", {"label": "Second"})
    builder.post("publish", {"at": in_hours(5)})
    world.manager.pages.send(f"{form.url}/versions/unschedule")
    world.let_time_pass("1 day")
    assert (live_labels(world, form), builder.fields["note"]["label"]) == (["Note"], "Second")

    builder.post("publish", {"at": in_hours(5)})
    builder.change("note", {"label": "Third"})
    builder.post("publish")
    world.let_time_pass("1 day")
    assert (live_labels(world, form), form.read(world.manager)["version"]) == (["Third"], 2)


@pytest.mark.parametrize("typed", ["2020-01-01T10:00", "soon", "9999-12-31T23:59"])
def test_a_time_that_cannot_be_kept_is_refused(world, form, builder, typed):
    builder.change("note", {"label": "Second"})
    assert html_of(builder.post("publish", {"at": typed})).xpath("//*[@id='at-notes']/*[@class='error']")
    assert world.manager.pages.send(f"{form.url}/versions/archive", {"at": typed}).status_code == 422
    assert live_labels(world, form) == ["Note"]


def test_archiving_hides_a_form_keeps_its_results_lets_drafts_finish_and_is_undone_by_publishing(
    world, form, builder
):
    draft = form.submit(world.crew, {"note": "Begun"}, submit=False)
    world.manager.pages.send(f"{form.url}/versions/archive", {"at": in_hours(5)})
    assert "Line check" in world.crew.pages.read(f"{world.downtown.url}/fill")
    world.let_time_pass("1 day")
    assert "Line check" not in world.crew.pages.read(f"{world.downtown.url}/fill")
    assert form.post(world.crew, {}).json["code"] == "SCHEMA_UNPUBLISHED"
    world.crew.api.post(f"{world.downtown.api}/submissions/{draft['id']}/submit")
    assert len(form.submissions(world.viewer)) == 1
    assert "Version 2 is live" in text_of(builder.post("publish"))


def test_a_planned_archiving_can_be_called_off(world, form):
    world.manager.pages.send(f"{form.url}/versions/archive", {"at": in_hours(5)})
    world.manager.pages.send(f"{form.url}/versions/archive/cancel")
    world.let_time_pass("1 day")
    assert live_labels(world, form) == ["Note"]


def test_the_database_allows_one_published_version(world, form):
    form.republish(world.manager, definition(title="Second"))
    with pytest.raises(psycopg.errors.UniqueViolation):
        world.sql("UPDATE form_versions SET status = 'published' WHERE form_id = %s", form.id)


def test_history_says_who_published_shows_differences_and_restores(world):
    radio, pages = fresh("radio"), world.manager.pages
    form = world.form(NOTE, radio, fresh("date"))
    renamed = [radio["options"][0] | {"label": "Bar"}]
    changed = (fresh("rating"), radio | {"options": renamed}, NOTE | {"label": {"en": "Note", "es": "Nota"}})
    form.republish(world.manager, definition(*changed, retention_days=30))
    page = pages.get(f"{form.url}/versions")
    assert "Version 2 Published by Manager" in text_of(page)
    assert "Version 1 Published by Owner" in text_of(page)
    assert [
        " ".join(row.text_content().split())
        for row in html_of(pages.get(f"{form.url}/versions/compare")).find_class("row")
    ] == [
        "The form Days to keep personal data: 30",
        "Rating Added (Rating)",
        "Choose one Moved",
        "Choose one Options: Option 1, Option 2 Bar",
        "Note Question: a translation changed",
        "Date Removed",
    ]
    pages.send(html_of(page).xpath("//form[contains(@action, 'restore')]/@action")[0])
    detail = form.read(world.manager)
    assert (detail["version"], [field["key"] for field in detail["draft"]["fields"]]) == (
        2,
        ["note", "radio", "date"],
    )


def test_the_slug_follows_the_title_can_be_edited_and_locks_at_the_first_publish(world, form):
    other, pages = world.draft(title="Other"), world.manager.pages
    builder, address = Builder(world.manager, other), f"{other.url}/versions/address"
    builder.change(None, {"title": "Cámara fría"})
    assert other.read(world.manager)["slug"] == "camara-fria"
    assert [pages.send(address, {"slug": slug}).status_code for slug in (form.slug, "a/b", "cold")] == [
        422,
        422,
        302,
    ]
    builder.change(None, {"title": "Renamed"})
    builder.post("publish")
    assert pages.send(address, {"slug": "warm"}).status_code == 409
    assert other.read(world.manager)["slug"] == "cold"


def test_a_copy_keeps_every_rule_and_none_of_the_submissions(world):
    when = {"show_when": {"field": "radio", "op": "equals", "value": "option_2"}}
    form = world.form(fresh("radio"), NOTE | when)
    form.submit(world.crew, {})
    copy_id = world.manager.pages.send(f"{form.url}/versions/copy").location.split("/")[-2]
    copy = type(form)(world.downtown, copy_id, None)
    assert copy.read(world.manager)["draft"] == form.read(world.manager)["definition"] | {
        "title": "Line check (copy)"
    }
    assert copy.submissions(world.manager) == []


def test_a_frozen_form_takes_new_wording_but_no_new_questions_by_any_way(world):
    form = world.form(fresh("radio"), freeze=True)
    builder = Builder(world.manager, form)
    extra = builder.add(type="date")
    form.submit(world.crew, {})
    assert "The questions are frozen" in text_of(builder.post("publish"))
    builder.post(f"fields/{extra}/delete")

    builder.change("radio", {"label": "Reworded", "options.label": ["A", "B"], "pii": "on"})
    refused = (
        builder.post("fields", {"type": "date"}),
        builder.change("radio", {"required": "on"}),
        builder.change(None, {"freeze": None}),
    )
    assert [response.status_code for response in refused] == [409] * 3
    by_api = world.manager.api.put(f"{form.api}/draft", json={"definition": definition(freeze=True)})
    assert by_api.json["code"] == "FORM_FROZEN"
    assert "Version 2 is live" in text_of(builder.post("publish"))


def test_an_admin_overrides_a_freeze_for_one_version_and_it_is_logged(world):
    form = world.form(freeze=True)
    form.submit(world.crew, {})
    builder = Builder(world.owner, form)
    assert "Allow changes" in text_of(builder.post("fields", {"type": "date"}))
    builder.post("unfreeze")
    builder.add(type="date")
    builder.post("publish")
    assert builder.post("fields", {"type": "date"}).status_code == 409
    assert "Owner allowed changes to the frozen questions" in world.owner.pages.read(f"{form.url}/versions")


def test_a_scheduled_version_does_not_go_live_on_a_form_that_has_frozen_since(world):
    form = world.form(freeze=True)
    builder = Builder(world.manager, form)
    builder.add(type="date")
    builder.post("publish", {"at": in_hours(5)})
    form.submit(world.crew, {})
    world.let_time_pass("1 day")
    assert (live_labels(world, form), len(builder.fields)) == (["Note"], 2)


def test_moving_a_frozen_question_under_a_condition_is_a_change(world):
    conditional = fresh("section") | {"show_when": {"field": "note", "op": "not_empty"}}
    form = world.form(NOTE, conditional, fresh("section") | {"key": "last"}, fresh("date"), freeze=True)
    form.submit(world.crew, {})
    assert Builder(world.manager, form).post("fields/last/delete").status_code == 409
