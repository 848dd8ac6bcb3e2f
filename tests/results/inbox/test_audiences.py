"""Who may fill a form, and who may read what was sent to it."""

from tenant_app.core.authorization import Role
from tests.support.clients import data_of
from tests.support.exports import csv_rows, exported
from tests.support.world import NOTE, definition, fresh


def test_an_injury_report_is_read_by_its_author_and_the_managers_alone(world):
    form = world.form(purpose="incident_report")
    sent, place = form.send(world.crew, {"note": "Burn"}), world.downtown
    assert [sent.read(person)["values"] for person in (world.crew, world.manager)] == [{"note": "Burn"}] * 2
    for person in (world.viewer, world.member(Role.CREW)):
        assert form.submissions(person) == []
        assert {person.api.get(f"{sent.api}{tail}").status_code for tail in ("", "/pdf", "/history")} == {404}
    assert data_of(world.viewer.api.get(f"{place.api}/submissions?q=burn")) == []
    assert csv_rows(exported(world, world.viewer, place)) == []
    for tail in ("submissions", "summary"):
        assert world.viewer.pages.get(f"{form.url}/{tail}").status_code == 403
    assert world.viewer.api.get(f"{form.api}/export.csv").status_code == 403


def test_crew_are_not_offered_a_write_up_and_cannot_send_one(world):
    form = world.form(fresh("person") | {"required": True}, purpose="write_up", title="Write-up")
    assert "Write-up" not in world.crew.pages.read(f"{world.downtown.url}/fill")
    assert "Write-up" in world.manager.pages.read(f"{world.downtown.url}/fill")
    assert world.crew.pages.get(form.fill).status_code in (403, 404)
    assert form.post(world.crew, {"person": world.person("Ana")}).status_code == 403


def test_the_latest_setting_governs_what_was_sent_before(world):
    form = world.form()
    sent = form.send(world.crew, {"note": "Ice"})
    form.republish(world.manager, definition(NOTE, read={"any": ["owner"]}))
    assert world.manager.api.get(sent.api).status_code == 404
    assert sent.post(world.manager, "review", review="approved").status_code == 404
    assert sent.read(world.owner)["values"] == {"note": "Ice"}


def test_a_purposes_audience_can_be_opened_to_all(world):
    form = world.form(purpose="incident_report", read=None)
    form.submit(world.crew, {"note": "Slip"})
    assert len(form.submissions(world.viewer)) == 1


def test_a_form_for_some_roles_has_no_public_link(world):
    form = world.form(fill={"any": ["manager"]})
    assert world.manager.api.post(f"{form.api}/link", json={}).status_code == 409
