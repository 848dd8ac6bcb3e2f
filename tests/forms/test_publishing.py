import psycopg
import pytest

from tenant_app.definition import limits
from tests.support.clients import data_of
from tests.support.world import NOTE, at_once, definition

LATER = {"key": "later", "type": "text", "label": "Added later"}


def test_a_draft_cannot_be_seen_or_filled_by_crew(world):
    form = world.draft()
    assert world.crew.pages.get(form.fill).status_code == 404
    assert "Line check" not in world.crew.pages.read(f"{world.downtown.url}/fill")
    assert form.post(world.manager, {}).json["code"] == "SCHEMA_UNPUBLISHED"


def test_the_fill_url_opens_the_published_form(world):
    url = world.form().read(world.crew)["fill_url"]
    assert url.startswith("http://localhost:8000/w/")
    assert "Note" in world.crew.pages.read(url.removeprefix("http://localhost:8000"))


def test_the_live_version_stays_live_while_the_next_is_edited(world):
    form = world.form()
    world.manager.api.put(f"{form.api}/draft", json={"definition": definition(NOTE, LATER, title="Renamed")})
    assert "Added later" not in world.crew.pages.read(form.fill)
    assert (form.read(world.crew)["title"], form.read(world.crew)["draft"]) == ("Line check", None)
    assert data_of(world.manager.api.post(f"{form.api}/publish")) == {"version": 2}
    assert "Added later" in world.crew.pages.read(form.fill)


def test_publishing_twice_at_once_makes_one_version(world):
    form, api = world.draft(), world.manager.api
    responses = at_once(*[lambda: api.post(f"{form.api}/publish", json={})] * 3)
    assert [data_of(response) for response in responses] == [{"version": 1}] * 3


def test_a_draft_that_matches_the_live_version_is_no_change(world):
    assert world.form().republish(world.manager, definition()) == 1


def test_the_database_refuses_to_change_a_published_version(world):
    form = world.form()
    with pytest.raises(psycopg.errors.RaiseException, match="cannot change"):
        world.sql("UPDATE form_versions SET definition = '{}' WHERE form_id = %s", form.id)


def test_a_malformed_definition_is_refused_with_each_fault(world):
    document = definition({"key": "a", "type": "dial", "label": "A"}, NOTE | {"requird": True})
    response = world.manager.api.post(f"{world.downtown.api}/forms", json={"definition": document})
    assert (response.status_code, response.json["code"]) == (422, "VALIDATION_FAILED")
    assert response.json["errors"].keys() == {"definition.fields.a.type", "definition.fields.note.requird"}


def test_an_unfinished_draft_is_stored_but_not_published(world):
    form = world.draft({"key": "pick", "type": "radio", "label": "Pick"})
    response = world.manager.api.post(f"{form.api}/publish", json={})
    assert response.json["errors"] == {"definition.fields.pick": ["Add at least one option."]}
    assert form.read(world.manager)["version"] is None


def test_a_head_office_form_is_filled_at_a_location_but_not_edited_there(world):
    form = world.form(place=world.head_office)
    downtown = form.seen_from(world.downtown)
    assert downtown.submit(world.crew, {"note": "Hi"})["workspace_id"] == str(world.downtown.id)
    assert world.manager.pages.get(f"{downtown.url}/edit").status_code == 404
    assert len(downtown.submissions(world.manager)) == len(form.submissions(world.owner)) == 1
    assert form.seen_from(world.airport).submissions(world.neighbor) == []


def test_forms_that_can_be_filled_in_one_place_have_different_slugs(world):
    places = (world.downtown, world.head_office, world.airport, world.downtown)
    slugs = [world.draft(place=place).slug for place in places]
    assert slugs == ["line-check", "line-check-2", "line-check", "line-check-3"]


def test_a_stored_form_still_opens_after_a_limit_is_lowered(world, monkeypatch):
    form = world.form(NOTE, LATER)
    monkeypatch.setattr(limits, "_configured", limits.Limits(fields=1))
    assert "Added later" in world.crew.pages.read(form.fill)
    assert "Added later" in world.manager.pages.read(f"{form.url}/edit")
