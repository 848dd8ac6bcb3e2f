"""Several cooks on one task's checklist: nothing that one of them enters is lost to another."""

import pytest

from tests.support.clients import data_of
from tests.support.kitchens import FOODS, FREEZER, FRIDGE, HOT, NOTED_FRIDGE, SIGNATURE, Kitchen
from tests.support.phones import SIGNED, Phone, submission_in
from tests.support.pictures import photo
from tests.support.routines import Device, notices_of
from tests.support.world import definition, field

WARM = {"fridge": 55, "fridge-note": "Door was open"}


@pytest.fixture
def kitchen(world, clock):
    def open_for_the_day(*fields, **settings):
        made = Kitchen(world, *fields, **settings)
        clock("09:10")
        return made

    return open_for_the_day


def failed(kitchen):
    return [(one["value"], one["corrected_to"]) for one in reversed(kitchen.failures)]


def test_a_cook_who_opens_the_form_from_the_list_joins_the_started_checklist(kitchen):
    k = kitchen(NOTED_FRIDGE, FREEZER)
    k.from_task(k.ana).answer(WARM).save_part()
    assert "Fill in a form Line check Started" in k.bea.pages.read(f"{k.world.downtown.url}/fill")
    bea = k.from_list(k.bea).sync()
    assert bea.shows("fridge") == "55"
    receipt = bea.answer(freezer=-2).submit()
    assert k.values == WARM | {"freezer": -2}
    assert (failed(k), len(k.actions), k.task["state"]) == ([(55, None)], 1, "on_time")
    assert "Nothing failed" not in k.bea.pages.read(receipt)


@pytest.mark.parametrize("has_saved", [False, True])
def test_a_form_that_was_opened_before_the_checklist_was_started_joins_it_at_its_submit(kitchen, has_saved):
    k = kitchen(NOTED_FRIDGE, FREEZER)
    bea = k.from_copy(k.bea).answer(freezer=-2)
    if has_saved:
        bea.sync()
    k.from_task(k.ana).answer(WARM).save_part()
    assert bea.submit() == bea.send().json["location"]
    assert (k.values, failed(k)) == (WARM | {"freezer": -2}, [(55, None)])
    assert "Started" not in k.bea.pages.read(f"{k.world.downtown.url}/fill")


def test_a_program_that_submits_the_form_joins_it_too(kitchen):
    k = kitchen(NOTED_FRIDGE, FREEZER, FOODS)
    k.from_task(k.ana).answer(WARM).set_row("foods", food="Chili", temp=140).save_part()
    values = {"freezer": -2, "foods": [{"food": "Rice", "temp": 150}]}
    first, again = (k.form.post(k.bea, values, idempotency_key="probe") for _ in range(2))
    assert data_of(first, 201)["id"] == data_of(again)["id"]
    assert (k.values["fridge"], [row["food"] for row in k.values["foods"]]) == (55, ["Chili", "Rice"])


def test_a_failure_counts_as_soon_as_it_is_saved_and_outlasts_its_task(kitchen, clock, world):
    k = kitchen(NOTED_FRIDGE, FREEZER)
    ana = k.from_task(k.ana).answer(fridge=58).sync()
    assert (failed(k), len(k.actions), len(k.notices)) == ([(58, None)], 1, 1)
    ana.answer({"fridge-note": "Iced it"}).save_part()
    clock("23:00", day=100)
    world.let_a_night_pass()
    [failure] = k.failures
    assert (failure["note"], failure["by_id"], k.submissions) == ("Iced it", str(k.ana.id), [])


def test_a_typo_that_its_author_mends_within_a_minute_raises_nothing(kitchen, clock, world, mailbox):
    k = kitchen(FRIDGE)
    ana = k.from_task(k.ana).answer(fridge=388).sync()
    world.run_jobs()
    clock("09:10:40")
    ana.answer(fridge=38).sync()
    clock("09:15")
    world.run_jobs()
    assert (k.failures, k.actions, k.notices) == ([], [], [])
    assert mailbox.to(world.manager.email) == []
    ana.submit()
    assert [mark["value"] for mark in k.submissions[0]["marks"]] == [38]


@pytest.mark.parametrize(("who", "time"), [("ana", "09:11:30"), ("bea", "09:10:20")])
def test_a_later_change_or_a_colleagues_is_a_correction(kitchen, clock, who, time):
    k = kitchen(FRIDGE)
    k.from_task(k.ana).answer(fridge=55).sync()
    clock(time)
    k.from_task(getattr(k, who)).answer(fridge=38).submit()
    assert (failed(k), len(k.actions)) == ([(55, 38)], 1)
    assert [mark["value"] for mark in k.submissions[0]["marks"]] == [38, 55]


def test_a_mend_that_was_quick_but_arrives_after_the_alert_has_left_is_a_correction(kitchen, clock):
    k = kitchen(FRIDGE)
    ana = k.from_task(k.ana).answer(fridge=55).sync().answer(fridge=38)
    clock("09:30")
    ana.sync()
    assert failed(k) == [(55, 38)]


def test_retyping_a_failed_reading_makes_no_second_failure(kitchen, clock):
    k = kitchen(FRIDGE)
    ana = k.from_task(k.ana).answer(fridge=55).sync()
    clock("09:30")
    ana.answer(fridge=5).sync().answer(fridge=55).sync()
    assert failed(k) == [(55, None)]


def test_a_private_draft_raises_nothing(kitchen):
    k = kitchen(FRIDGE)
    ana = k.from_copy(k.ana).answer(fridge=55).sync()
    assert (k.failures, k.actions) == ([], [])
    ana.submit()
    assert failed(k) == [(55, None)]


@pytest.mark.parametrize("order", [1, -1])
def test_two_phones_add_a_row_each(kitchen, clock, order):
    k = kitchen(FOODS)
    ana, bea = k.from_task(k.ana), k.from_task(k.bea)
    ana.set_row("foods", food="Chili", temp=118).press(part="1")
    clock("09:12")
    bea.set_row("foods", food="Rice", temp=150).press()
    assert [phone.send().status_code for phone in (ana, bea)[::order] * 2] == [200] * 4
    assert sorted(row["food"] for row in k.values["foods"]) == ["Chili", "Rice"]
    [failure] = k.failures
    assert k.values["foods"][failure["row"] - 1] == {"food": "Chili", "temp": 118}


def test_queues_that_number_their_rows_from_one_lose_no_row(kitchen):
    """These are the requests of entries that carry no `seen` and no `writer`."""
    k = kitchen(FOODS)
    ana, bea = (Device(person, k.form, k.task) for person in (k.ana, k.bea))
    for device, rows in ((ana, [("Chili", 118)]), (bea, [("Rice", 150), ("Chili", 118)])):
        del device.page["seen"], device.page["writer"]
        for number, (food, temp) in enumerate(rows, 1):
            device.page |= {f"answer.foods.{number}.food": food, f"answer.foods.{number}.temp": temp}
        device.page["at.foods"] = device.now()
    ana.submit(part="1")
    ana.send()
    bea.submit()
    assert k.values["foods"] == [{"food": "Chili", "temp": 118}, {"food": "Rice", "temp": 150}]


def test_two_cooks_fill_different_cells_of_one_row(kitchen):
    k = kitchen(FOODS | {"columns": [field("food", required=True), HOT, HOT | {"key": "later"}], "min": 2})
    ana = k.from_task(k.ana).set_row("foods", food="Chili").sync()
    bea = k.from_task(k.bea)
    [row] = bea.rows("foods")
    ana.set_row("foods", row, temp=140).sync()
    assert "at least 2 rows" in bea.set_row("foods", row, later=138).press().send().text
    bea.set_row("foods", food="Rice").submit()
    assert k.values["foods"] == [{"food": "Chili", "temp": 140, "later": 138}, {"food": "Rice"}]


@pytest.mark.parametrize("order", [1, -1])
def test_a_row_that_one_removes_while_another_changes_it_stays(kitchen, order):
    k = kitchen(FOODS)
    ana = k.from_task(k.ana).set_row("foods", food="Chili", temp=140).sync()
    bea = k.from_task(k.bea)
    [row] = bea.rows("foods")
    for phone in (bea.set_row("foods", row, temp=118), ana.remove_row("foods", row))[::order]:
        phone.sync()
    ana.submit()
    assert (k.values["foods"], failed(k)) == ([{"food": "Chili", "temp": 118}], [(118, None)])


def test_a_failure_stays_with_its_row_when_one_above_is_removed(kitchen):
    k = kitchen(FOODS)
    ana = k.from_task(k.ana).set_row("foods", food="Rice", temp=150).set_row("foods", temp=118).sync()
    rice, chili = ana.rows("foods")
    ana.remove_row("foods", rice).set_row("foods", chili, food="Chili").submit()
    [failure] = k.failures
    assert (failure["row"], failure["label"]) == (1, "Foods, row 1 (Chili), Temp")


def test_saving_a_part_never_submits_and_says_what_it_saved(kitchen):
    k = kitchen(FOODS, SIGNATURE)
    ana = k.from_task(k.ana).set_row("foods", food="Chili", temp=118).answer(signed=SIGNED)
    today = k.ana.pages.read(ana.save_part(keeps_signature="1"))
    assert (k.submissions, k.task["state"]) == ([], "due")
    assert (
        "You saved 2 answers in “Line check”. This checklist has not been submitted yet. "
        "1 answer failed" in today
    )
    assert "Your signature stays on this device" in today
    assert "Your signature was not saved" in k.ana.pages.read(ana.save_part())


def test_a_signed_form_that_arrives_second_is_kept_whole_and_its_author_is_told(kitchen, clock, world):
    k = kitchen(FRIDGE, field("picture", "image"), SIGNATURE)
    ana = k.from_task(k.ana).answer(fridge=55).sync().answer(signed=SIGNED).attach("picture", photo()).press()
    clock("09:20")
    k.from_task(k.bea).answer(fridge=38, signed="Bea").submit()
    clock("09:30")
    receipt, again = (ana.send().json["location"] for _ in range(2))
    hers, beas = k.submissions
    assert (submission_in(receipt), receipt) == (hers["id"], again)
    assert (hers["author_id"], hers["values"]["fridge"], hers["values"]["signed"]) == (
        str(k.ana.id),
        55,
        SIGNED,
    )
    assert (len(hers["values"]["picture"]), beas["values"]) == (1, {"fridge": 38, "signed": {"name": "Bea"}})
    assert "Bea had already submitted this task. All the answers on this form are saved" in k.ana.pages.read(
        receipt
    )
    assert notices_of(k.ana, world.downtown).count("Bea also submitted “Line check”") == 1
    assert failed(k) == [(55, 38)]
    verdict = world.manager.pages.send(f"{world.downtown.url}/submissions/{hers['id']}/verify")
    assert "These are the answers that were signed" in verdict.text


def test_a_signed_form_keeps_the_photo_that_it_had_saved_to_the_checklist(kitchen):
    k = kitchen(field("picture", "image"), SIGNATURE)
    k.from_task(k.ana).attach("picture", photo()).save_part()
    ana = k.from_task(k.ana).answer(signed=SIGNED)
    k.from_task(k.bea).submit()
    picture = k.ana.pages.html(ana.submit()).xpath("//main//img/@src")[0]
    assert (len(k.submissions), k.ana.pages.get(picture).mimetype) == (2, "image/jpeg")


def test_a_signature_never_covers_an_answer_that_replaced_its_signers(kitchen, clock):
    k = kitchen(FRIDGE, SIGNATURE)
    ana = k.from_task(k.ana).answer(fridge=38, signed=SIGNED).press()
    clock("09:20")
    k.from_task(k.bea).answer(fridge=55).save_part()
    receipt = ana.send().json["location"]
    assert (k.values, failed(k)) == ({"fridge": 38, "signed": SIGNED}, [(55, None)])
    assert "There is another record for this task" in k.ana.pages.read(receipt)
    manager, link = k.world.manager.pages, "//a[text()='Open the other record']/@href"
    [checklist] = manager.html(receipt).xpath(link)
    assert "55 °F" in manager.read(checklist)
    assert manager.html(checklist).xpath(link) == [receipt.partition("?")[0]]


def test_an_unsigned_form_that_arrives_second_is_added_and_its_author_is_told(kitchen, clock):
    k = kitchen(NOTED_FRIDGE, FREEZER)
    ana = k.from_task(k.ana).answer(WARM).press()
    clock("09:20")
    k.from_task(k.bea).answer(fridge=38, freezer=-2).submit()
    receipt = ana.send().json["location"]
    assert "Bea had already submitted this checklist" in k.ana.pages.read(receipt)
    [failure] = k.failures
    assert (failure["value"], failure["note"], failure["corrected_to"]) == (55, "Door was open", 38)


@pytest.mark.parametrize("meanwhile", ["done from the list", "begun on a newer version"])
def test_a_part_that_the_tasks_checklist_cannot_take_still_raises_its_failure(kitchen, world, meanwhile):
    k = kitchen(FRIDGE)
    ana = k.from_task(k.ana).answer(fridge=55).press(part="1")
    if meanwhile == "done from the list":
        k.from_copy(k.bea).answer(fridge=38).submit()
    else:
        k.form.republish(world.manager, definition(FRIDGE, FREEZER))
        k.from_task(k.bea).answer(freezer=-2).sync()
    assert [ana.send().status_code for _ in range(2)] == [200, 200]
    assert (failed(k), len(k.actions)) == ([(55, None)], 1)


def test_whoever_submits_a_task_that_was_done_from_the_list_is_told(kitchen, world):
    k = kitchen(FRIDGE)
    ana = k.from_task(k.ana).answer(fridge=37).press()
    k.from_copy(k.bea).answer(fridge=38).submit()
    receipt = ana.send().json["location"]
    assert ana.send().json["location"] == receipt
    assert "Bea had already submitted this task" in k.ana.pages.read(receipt)
    assert notices_of(k.ana, world.downtown).count("Bea also submitted “Line check”") == 1


def test_a_correction_is_added_to_the_failure_and_a_resend_does_not_undo_it(kitchen, world):
    k = kitchen(NOTED_FRIDGE)
    ana = k.from_copy(k.ana).answer(WARM)
    url = f"{world.downtown.url}/submissions/{submission_in(ana.submit())}/correct"
    for value in (50, 38):
        Phone(world.manager, k.form, url=url).answer(fridge=value).submit()
        assert (ana.send().status_code, failed(k)) == (200, [(55, value)])
    [failure] = k.failures
    assert (failure["note"], failure["corrected_by_id"]) == ("Door was open", str(world.manager.id))


def test_only_the_failing_cell_of_seven_rows_has_a_failure_and_an_action(kitchen, world):
    k = kitchen(FOODS)
    rows = [{"food": f"Food {number}", "temp": 118 if number == 6 else 151} for number in range(1, 8)]
    sent = k.form.send(k.ana, {"foods": rows})
    assert ([(one["row"], one["value"]) for one in k.failures], len(k.actions)) == ([(6, 118)], 1)
    rows[5]["temp"] = 140
    data_of(sent.post(world.manager, "revisions", values={"foods": rows[1:]}))
    [failure] = k.failures
    assert (failure["label"], failure["corrected_to"]) == ("Foods, row 5 (Food 6), Temp", 140)


def test_today_drops_started_once_the_queue_has_sent_the_form(kitchen):
    k = kitchen(FRIDGE)
    ana, lists = k.from_copy(k.ana).answer(fridge=38).sync(), f"{k.world.downtown.url}/fill/_tasks"
    assert "Fill in a form Line check Started" in k.ana.pages.read(lists)
    ana.submit()
    assert "Started" not in k.ana.pages.read(lists)


def test_while_a_task_is_open_the_list_opens_its_checklist_for_the_first_cook_too(kitchen):
    k = kitchen(FRIDGE)
    k.from_list(k.ana).answer(fridge=55).sync()
    assert (k.from_task(k.bea).shows("fridge"), failed(k)) == ("55", [(55, None)])


def test_two_cooks_add_a_photo_each(kitchen):
    k = kitchen(field("picture", "image"))
    ana, bea = k.from_task(k.ana), k.from_task(k.bea)
    ana.attach("picture", photo((40, 40)), "ana.jpg").save_part()
    bea.attach("picture", photo((50, 50)), "bea.jpg").save_part()
    ana.send()
    bea.submit()
    assert [file["name"] for file in k.values["picture"]] == ["ana.jpg", "bea.jpg"]


def test_a_default_that_one_cook_clears_does_not_come_back_from_anothers_page(kitchen):
    k = kitchen(FRIDGE, field("pans", "number", default=3))
    ana, bea, idle = k.from_task(k.ana), k.from_task(k.bea), k.from_task(k.bea)
    ana.answer(pans=None).save_part()
    assert idle.sync().shows("pans") is None
    bea.answer(fridge=38).submit()
    assert k.values == {"fridge": 38}


def test_a_required_answer_that_is_cleared_after_the_submit_comes_back_on_the_page(kitchen):
    k = kitchen(FRIDGE | {"required": True})
    old_tab = k.from_task(k.ana).answer(fridge=38).sync()
    k.from_task(k.bea).submit()
    assert old_tab.answer(fridge=None).sync().shows("fridge") == "38"
    assert [mark["value"] for mark in k.submissions[0]["marks"]] == [38]


def test_a_correction_renames_a_failures_food_and_lends_its_note_to_no_other_row(kitchen, world):
    k = kitchen(FOODS | {"on_fail": ["note"]})
    rows = [{"food": "Chili", "temp": 118}, {"food": "Beans", "temp": 160}]
    sent = k.form.send(k.ana, {"foods": rows, "foods-note": "Reheated the chili"})
    rows = [{"food": "Red chili", "temp": 118}, {"food": "Beans", "temp": 120}]
    data_of(sent.post(world.manager, "revisions", values={"foods": rows}))
    assert [(one["label"], one["note"]) for one in k.failures] == [
        ("Foods, row 2 (Beans), Temp", ""),
        ("Foods, row 1 (Red chili), Temp", "Reheated the chili"),
    ]


def test_a_failure_that_has_no_action_gets_it_when_its_checklist_is_submitted(kitchen, world):
    """An upgrade leaves the failures of unfinished checklists so."""
    k = kitchen(FRIDGE)
    ana = k.from_task(k.ana).answer(fridge=58).sync()
    world.sql("DELETE FROM actions WHERE tenant_id = %s", world.tenant_id)
    ana.submit()
    assert len(k.actions) == 1
