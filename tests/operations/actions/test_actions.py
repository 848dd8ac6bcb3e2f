import io

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import data_of, text_of
from tests.support.pictures import opened, photo
from tests.support.routines import COOLER, local, notices_of
from tests.support.world import NOTE, Person, definition, field

ACTED_ON = COOLER | {"on_fail": ["note", "action"], "fix_hours": 2}
WARM = {"temp": 48, "temp-note": "Shut the door"}


class Action:
    def __init__(self, world, form, values):
        self.world, self.sent = world, form.send(world.crew, values)
        self.id = listed(world, world.owner)[0]["id"]
        self.url, self.api = (
            f"{root}/actions/{self.id}" for root in (world.downtown.url, world.downtown.api)
        )

    def step(self, person, deed, text=""):
        return person.api.post(f"{self.api}/steps", json={"deed": deed, "text": text})

    def read(self):
        return data_of(self.world.owner.api.get(self.api))


def listed(world, person, query=""):
    return data_of(person.api.get(f"{world.downtown.api}/actions?{query}"))


@pytest.fixture
def action(world, clock):
    assert world.manager
    return Action(world, world.form(ACTED_ON, NOTE), WARM | {"note": "Not for colleagues"})


def test_a_failure_opens_one_action_for_whoever_found_it(world, clock):
    form = world.form(ACTED_ON)
    form.submit(world.crew, {"temp": 38})
    form.submit(world.crew, WARM, submit=False)
    sent = [form.post(world.crew, WARM, idempotency_key=key).json["data"]["id"] for key in "aab"]
    found = listed(world, world.manager)
    assert [(one["submission_id"], one["status"]) for one in found] == [(sent[2], "open"), (sent[0], "open")]
    assert (found[0]["assignee_id"], found[0]["due_at"][11:16]) == (str(world.crew.id), "17:00")
    assert "Your corrective actions Cooler: 48 °F" in world.crew.pages.read("/")


def test_crew_mark_it_as_done_with_a_photo_and_a_manager_verifies_it(world, action):
    done = {"deed": "done", "text": "<b>39</b> now", "photo": (io.BytesIO(photo()), "now.jpg")}
    assert world.crew.pages.send(action.url, done).status_code == 302
    assert notices_of(world.manager, world.downtown) == ["Verify a corrective action: “Line check”"]
    assert action.step(world.crew, "verified").status_code == 403
    page = world.manager.pages.html(action.url)
    assert "<b>39</b> now" in page.text_content()
    [picture] = page.xpath("//main//a[img]/@href")
    assert opened(world.manager.pages.get(picture).data).format == "JPEG"
    in_api = picture.replace(world.downtown.url, world.downtown.api)
    assert opened(world.manager.api.get(in_api).data).format == "JPEG"
    assert data_of(action.step(world.manager, "verified"), 201)["status"] == "verified"
    assert action.step(world.owner, "verified").status_code == 409
    assert listed(world, world.manager, "status=unverified") == []


def test_reopening_takes_a_reason_and_tells_the_assignee(world, action):
    action.step(world.crew, "done")
    assert list(action.step(world.manager, "reopened").json["errors"]) == ["text"]
    assert data_of(action.step(world.manager, "reopened", "Still warm"), 201)["status"] == "open"
    assert "You have a corrective action: “Line check”" in notices_of(world.crew, world.downtown)


def test_an_assignee_is_shown_the_one_answer_and_a_colleague_nothing(world, action):
    cook = world.member(Role.CREW, person=Person(world, "cook"))
    assert (listed(world, cook), cook.pages.get(action.url).status_code) == ([], 404)
    change = {"deed": "assigned", "assignee_id": cook.id, "due_at": "2026-06-02T09:00"}
    assert world.crew.pages.send(action.url, change).status_code == 403
    world.manager.pages.send(action.url, change)
    shown = cook.pages.read(action.url)
    assert "48 °F" in shown
    assert "Manager assigned it to Cook, due Jun 2, 2026, 9:00 AM" in shown
    assert "Not for colleagues" not in shown
    assert cook.api.get(action.sent.api).status_code == 404


@pytest.mark.parametrize("whom", ["viewer", "neighbor"])
def test_it_is_not_assigned_to_someone_who_cannot_act_on_it(world, action, whom):
    refusal = world.manager.api.put(action.api, json={"assignee_id": str(getattr(world, whom).id)})
    assert list(refusal.json["errors"]) == ["assignee_id"]


def test_a_file_that_is_no_photo_is_refused_and_the_comment_is_kept(world, action):
    refused = world.crew.pages.send(action.url, {"text": "Long story", "photo": (io.BytesIO(b"MZ"), "a.jpg")})
    assert (refused.status_code, action.read()["steps"]) == (422, [])
    assert "Long story" in text_of(refused)


def test_the_manager_hears_once_that_it_is_overdue_by_its_latest_due_time(world, action, clock):
    later = {"assignee_id": str(world.crew.id), "due_at": local("12:00").isoformat()}
    data_of(world.manager.api.put(action.api, json=later))
    counts = []
    for time in ("11:00", "12:01", "15:00"):
        clock(time)
        world.run_jobs()
        counts.append(
            notices_of(world.manager, world.downtown).count("A corrective action is overdue: “Line check”")
        )
    assert counts == [0, 1, 1]


def test_an_action_on_a_restricted_answer_or_in_the_trash_is_not_listed(world):
    secret = Action(world, world.form(ACTED_ON | {"read": {"any": ["owner"]}}), WARM)
    assert secret.read()["assignee_id"] is None
    assert listed(world, world.manager) == listed(world, world.crew) == []
    world.owner.api.delete(secret.sent.api)
    assert listed(world, world.owner) == []


def test_retention_erases_comments_and_photos_and_keeps_that_it_was_verified(world, clock):
    form = world.form(ACTED_ON, field("guest", pii=True), retention_days=1)
    action = Action(world, form, WARM | {"guest": "Zelda Quill"})
    action.step(world.manager, "verified", "Called Zelda")
    world.crew.api.post(f"{action.api}/photos", data={"file": (io.BytesIO(photo()), "face.jpg")})
    assert world.files()
    clock("09:00", day=3)
    world.let_a_night_pass()
    assert (world.tables_holding("Zelda"), world.files()) == (set(), [])
    assert action.read()["status"] == "verified"


def test_an_action_outlasts_its_question_when_a_profile_moves_to_a_version_without_it(world, clock):
    form = world.form(ACTED_ON, NOTE, purpose="profile")
    action = Action(world, form, WARM)
    form.republish(world.owner, definition(NOTE, purpose="profile"))
    assert data_of(form.post(world.crew, {"note": "Moved"}))["version"] == 2
    for url in (action.url, f"{world.downtown.url}/actions", f"{world.downtown.url}/fill"):
        assert "Cooler" in world.crew.pages.read(url)


def test_nobody_is_told_that_an_action_is_overdue_while_its_form_is_in_the_trash(world, action, clock):
    world.sql("UPDATE forms SET deleted_at = now() WHERE tenant_id = %s", world.tenant_id)
    clock("10:30")
    world.run_jobs()
    assert not any("overdue" in subject for subject in notices_of(world.manager, world.downtown))


def test_the_change_log_names_its_states_as_its_page_does(world, action):
    assert action.step(world.crew, "done").status_code < 300
    assert "Status: To do To verify" in world.owner.pages.read(f"{world.downtown.url}/changes")
