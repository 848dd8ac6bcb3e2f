"""The actions, notices and alerts that failures set off, in tables and in unfinished checklists too."""

import uuid

import pytest

from tenant_app.core.authorization import Role
from tenant_app.core.db.database import db, now
from tenant_app.notifications.notices import notifier
from tenant_app.notifications.notices.models import Kind
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.writing import failure_log
from tests.support.clients import data_of
from tests.support.failures import FOODS, HOT_HOLDING, LOUD_COOLER, actions_in, failures_in, start_checklist
from tests.support.routines import Device, notices_of
from tests.support.services import text_in
from tests.support.world import NOTE, Person, field

FAILED = "Something failed in “Line check”"


@pytest.fixture
def cook(world):
    return world.member(Role.CREW, person=Person(world, "cook"))


def add_alert(world, form, key, **rule):
    condition = {"field": key, "op": "failed"}
    world.manager.made(
        f"{form.api}/alerts", **{"name": "Warm", "condition": condition, "roles": ["owner"]} | rule
    )


def take_back(world, value):
    [typo] = (failure for failure in failures_in(world) if failure["value"] == value)
    with world.transaction(tenant_id=world.tenant_id):
        failure = db.session.get_one(Failure, uuid.UUID(typo["id"]))
        mended = failure_log.Attribution(failure.by_id, now())
        assert failure_log.withdraw_typo(failure.submission, failure.path, value, mended)


def test_one_failing_row_of_seven_is_named_in_one_action_and_in_each_mail(world, mailbox):
    form = world.form(HOT_HOLDING, field("guest", pii=True))
    add_alert(world, form, "foods")
    form.submit(world.crew, {"foods": FOODS, "foods-note": "Reheated it", "guest": "Zelda"})
    world.run_jobs()
    [failure], [action] = failures_in(world), actions_in(world)
    assert failure["action_id"] == action["id"]
    for reader in (world.manager, world.owner):
        [mail] = map(text_in, mailbox.to(reader.email))
        named = "Hot holding, row 6 (Chili), Temp 118 °F · Failed Should be 135 °F or above. Reheated it Crew"
        assert named in " ".join(mail.split())
        assert "151 °F · Failed" not in mail
        assert "Zelda" not in mail


def test_a_cell_has_the_consequences_of_its_table_and_of_its_own_column(world, clock):
    columns = [
        field(
            "temp", "temperature", on_fail=["action"], fix_hours=1, notify=["owner"], **{"pass": {"min": 135}}
        ),
        field("covered", "check"),
        field("dated", "check", on_fail=["action"]),
    ]
    form = world.form(field("foods", "table", columns=columns, on_fail=["notify"], fix_hours=5))
    readers = (world.manager, world.owner)
    form.submit(world.crew, {"foods": [{"temp": 150, "covered": "fail"}]})
    assert (actions_in(world), [len(notices_of(one, world.downtown)) for one in readers]) == ([], [1, 0])
    form.submit(world.crew, {"foods": [{"temp": 118}, {"temp": 120, "dated": "fail"}]})
    assert sorted(action["due_at"][11:16] for action in actions_in(world)) == ["16:00", "16:00", "20:00"]
    assert [len(notices_of(one, world.downtown)) for one in readers] == [2, 1]


def test_an_action_on_a_whole_table_covers_each_of_its_cells(world):
    sent = world.form(HOT_HOLDING).send(world.crew, {"foods": FOODS, "foods-note": "Reheated it"})
    world.sql(
        "UPDATE actions SET row_id = '', column_key = '', status = 'verified' WHERE submission_id = %s",
        sent.id,
    )
    data_of(sent.post(world.manager, "revisions", values={"foods": [*FOODS, {"food": "Stew", "temp": 90}]}))
    [action] = actions_in(world)
    assert (action["status"], action["assignee_id"]) == ("open", str(world.crew.id))
    assert [failure["action_id"] for failure in failures_in(world)] == [action["id"]] * 2


def test_an_unfinished_checklist_opens_its_action_at_once_and_mails_a_minute_later(world, clock, mailbox):
    crew = start_checklist(world, clock, LOUD_COOLER, NOTE)
    add_alert(world, crew.form, "temp")
    add_alert(world, crew.form, "temp", name="Any", condition=None)
    add_alert(world, crew.form, "note", name="Blank", condition={"field": "note", "op": "empty"})
    crew.answer(temp="58").sync()
    world.run_jobs()
    assert [action["assignee_id"] for action in actions_in(world)] == [str(world.crew.id)]
    assert notices_of(world.manager, world.downtown) == [FAILED]
    assert mailbox.to(world.manager.email) == mailbox.to(world.owner.email) == []
    crew.answer(**{"temp-note": "Shut the door"}).sync()
    clock("09:12")
    world.run_jobs()
    for reader in (world.manager, world.owner):
        [mail] = map(text_in, mailbox.to(reader.email))
        assert "From: Crew." in mail
        assert "58 °F · Failed Should be 41 °F or below. Shut the door" in " ".join(mail.split())
    crew.submit()
    world.run_jobs()
    assert sorted(mail["Subject"].split(":")[0] for mail in mailbox.to(world.owner.email)) == [
        "Any",
        "Blank",
        "Warm",
    ]
    assert (len(actions_in(world)), len(mailbox.to(world.manager.email))) == (1, 1)


def test_a_typo_leaves_nothing_and_takes_nothing_of_another_failure(world, clock, mailbox):
    crew = start_checklist(world, clock, LOUD_COOLER, LOUD_COOLER | {"key": "reach_in", "label": "Reach-in"})
    crew.answer(temp="380", reach_in="50").sync()
    assert notices_of(world.manager, world.downtown) == [FAILED, FAILED]
    take_back(world, 380)
    assert [action["key"] for action in actions_in(world)] == ["reach_in"]
    clock("09:12")
    world.run_jobs()
    [mail] = map(text_in, mailbox.to(world.manager.email))
    assert ("50 °F" in mail, "380 °F" in mail) == (True, False)


def test_a_recent_answer_raises_no_alert_when_another_failure_has_stood(world, clock, mailbox):
    crew = start_checklist(world, clock, LOUD_COOLER, LOUD_COOLER | {"key": "reach_in"})
    add_alert(world, crew.form, "reach_in")
    crew.answer(temp="58").sync()
    clock("09:10:50")
    crew.answer(reach_in="380").sync()
    clock("09:11:30")
    world.run_jobs()
    assert [len(mailbox.to(one.email)) for one in (world.manager, world.owner)] == [1, 0]


def test_a_correction_does_not_hide_a_failure_from_an_alert(world, mailbox):
    form = world.form(LOUD_COOLER)
    add_alert(world, form, "temp")
    sent = form.send(world.crew, {"temp": 55, "temp-note": "Shut the door"})
    data_of(sent.post(world.manager, "revisions", values={"temp": 38}))
    world.run_jobs()
    [mail] = map(text_in, mailbox.to(world.owner.email))
    assert "55 °F · Failed" in mail
    assert "Corrected to 38 °F by Manager" in mail


@pytest.mark.parametrize(("is_typo", "status"), [(False, "open"), (True, "verified")])
def test_a_verified_action_is_reopened_only_when_the_next_failure_has_stood(
    world, clock, cook, is_typo, status
):
    crew = start_checklist(world, clock, LOUD_COOLER, NOTE)
    crew.answer(temp="58").sync()
    steps = f"{world.downtown.api}/actions/{actions_in(world)[0]['id']}/steps"
    world.manager.made(steps, deed="verified")
    clock("09:15")
    world.run_jobs()
    crew.answer(temp="38").sync()
    clock("09:20")
    Device(cook, crew.form, {"id": crew.page["task"]}).answer(temp="60").sync()
    assert [action["status"] for action in actions_in(world)] == ["verified"]
    if is_typo:
        take_back(world, 60)
    clock("09:22")
    world.run_jobs()
    [action] = actions_in(world)
    assert (action["status"], action["assignee_id"]) == (status, str(world.crew.id if is_typo else cook.id))


def test_a_cook_is_told_who_also_submitted(world, cook):
    sent = world.form().send(world.crew, {"note": "Mine"})
    with world.transaction(tenant_id=world.tenant_id):
        submission = db.session.get_one(Submission, uuid.UUID(sent.id))
        notifier.post(Kind.ALSO_SUBMITTED, submission, world.crew.id, named_id=cook.id)
    assert notices_of(world.crew, world.downtown) == ["Cook also submitted “Line check”"]
