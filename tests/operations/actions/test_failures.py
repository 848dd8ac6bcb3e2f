"""What a failing answer requires, whom it tells, and what it does to the score."""

import io

import pytest

from tenant_app.core.authorization import Role
from tests.support.builder import Builder
from tests.support.clients import data_of, page_values
from tests.support.pictures import photo
from tests.support.routines import COOLER, notices_of
from tests.support.services import text_in
from tests.support.world import definition, field

COUNT = field("count", "number", **{"pass": {"min": 1}})
TABLE = field("rows", "table", columns=[COOLER])


@pytest.mark.parametrize(
    ("question", "good", "bad"),
    [
        (COOLER, 41, 41.1),
        (COUNT, 1, 0),
        (field("ok", "check"), "na", "fail"),
        (TABLE, [{"temp": 3}], [{"temp": 3}, {"temp": 50}]),
    ],
)
def test_a_failing_answer_is_accepted_with_its_note(world, question, good, bad):
    form, key = world.form(question | {"on_fail": ["note"]}), question["key"]
    assert form.submit(world.crew, {key: good, f"{key}-note": "Not asked for"})["values"] == {key: good}
    assert form.post(world.crew, {key: bad}).json["errors"] == {f"values.{key}-note": ["This is required."]}
    assert form.submit(world.crew, {key: bad, f"{key}-note": "Fixed"})["failed"] == [key]
    assert len(form.submissions(world.manager, "q=fixed")) == 1


def test_a_photo_can_be_required_and_the_question_is_asked_in_spanish(world):
    form = world.form(COOLER | {"on_fail": ["photo"]})
    data = page_values(world.crew.pages, form.fill, temp="48")
    assert world.crew.pages.post(form.fill, data=data).status_code == 422
    world.crew.pages.post(form.fill, data=data | {"upload.temp-photo": (io.BytesIO(photo()), "unit.jpg")})
    assert form.submissions(world.manager)[0]["values"]["temp-photo"][0]["name"] == "unit.jpg"
    assert "Foto para “Cooler”" in world.crew.pages.read(form.fill, headers={"Accept-Language": "es"})


def test_a_note_is_as_private_as_its_answer(world):
    form = world.form(COOLER | {"on_fail": ["note"], "read": {"any": ["manager"]}})
    sent = form.send(world.manager, {"temp": 48, "temp-note": "It was 48"})
    assert sent.read(world.viewer)["values"] == {}


def test_a_failure_tells_the_managers_or_the_chosen_roles(world, mailbox):
    form = world.form(COOLER | {"on_fail": ["notify"]}, COUNT | {"on_fail": ["notify"], "notify": ["owner"]})
    people = (world.manager, world.owner, world.viewer)
    told = []
    for values in ({"temp": 38}, {"temp": 48}, {"count": 0}):
        form.submit(world.crew, values)
        told.append([len(notices_of(one, world.downtown)) for one in people])
    assert told == [[0, 0, 0], [1, 0, 0], [1, 1, 0]]
    world.run_jobs()
    assert "48 °F" in text_in(mailbox.to(world.manager.email)[0])


def test_nobody_is_told_of_a_failure_that_they_may_not_read(world):
    manager = world.member(Role.MANAGER)
    world.form(COOLER | {"on_fail": ["notify"], "read": {"any": ["owner"]}}).submit(world.crew, {"temp": 48})
    assert [len(notices_of(one, world.downtown)) for one in (manager, world.owner)] == [0, 1]


AUDIT = (field("big", "check", weight=3), field("small", "check"), COOLER | {"weight": 4, "critical": True})


@pytest.mark.parametrize(
    ("values", "score", "passed"),
    [
        ({"big": "pass", "small": "fail", "temp": 38}, 87.5, True),
        ({"big": "fail", "small": "pass", "temp": 38}, 62.5, False),
        ({"big": "pass", "small": "na"}, 100, True),
        ({"big": "pass", "small": "fail"}, 75, True),
        ({"big": "na", "small": "na"}, None, None),
    ],
)
def test_a_score_weighs_what_applied(world, values, score, passed):
    submission = world.form(*AUDIT, scored=True, pass_mark=75).submit(world.crew, values)
    assert (submission["score"], submission["passed"]) == (score, passed)


def test_a_critical_failure_fails_any_score_until_it_is_corrected(world):
    form = world.form(field("big", "check", weight=99), COOLER | {"critical": True}, scored=True)
    sent = form.send(world.crew, {"big": "pass", "temp": 48})
    assert "Score 99%, with a critical failure" in world.manager.pages.read(sent.url)
    corrected = data_of(sent.post(world.manager, "revisions", values={"temp": 38}))
    assert (corrected["score"], corrected["passed"]) == (100, True)


def test_a_score_is_withheld_with_any_of_its_parts(world):
    form = world.form(field("big", "check", read={"any": ["manager"]}), COOLER, scored=True)
    sent = form.send(world.manager, {"big": "fail", "temp": 38})
    assert [sent.read(one)["score"] for one in (world.manager, world.viewer)] == [50, None]
    assert data_of(world.viewer.api.get(f"{world.downtown.api}/dashboard"))[0]["figures"]["score"] is None


def test_the_builder_sets_what_follows_and_what_counts(world):
    builder = Builder(world.manager, world.draft(COOLER))
    builder.change(None, {"scored": "on", "pass_mark": "80"})
    chosen = {
        "on_fail": ["note", "action"],
        "notify": ["owner"],
        "fix_hours": "2",
        "weight": "5",
        "critical": "on",
    }
    builder.change("temp", chosen)
    wanted = chosen | {"fix_hours": 2, "weight": 5, "critical": True}
    assert {name: builder.fields["temp"][name] for name in wanted} == wanted
    assert (builder.definition["scored"], builder.definition["pass_mark"]) == (True, 80)


def test_a_form_with_nothing_to_score_is_not_published_as_scored(world):
    form = world.form()
    world.manager.api.put(f"{form.api}/draft", json={"definition": definition(scored=True)})
    assert "To be scored" in world.manager.api.post(f"{form.api}/publish", json={}).text
