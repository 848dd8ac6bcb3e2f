"""One person with the same form open in two tabs, or on two devices."""

import pytest

from tests.support.clients import data_of, html_of, page_values, text_of
from tests.support.kitchens import FOODS, FREEZER, FRIDGE
from tests.support.phones import Phone
from tests.support.world import Sent


@pytest.fixture
def form(world):
    return world.form(FRIDGE, FREEZER, FOODS)


def stored(world, form):
    return [answers for [answers] in world.sql("SELECT answers FROM submissions WHERE form_id = %s", form.id)]


def test_a_submit_keeps_what_the_other_page_saved(world, form):
    first = Phone(world.crew, form).answer(fridge=38).sync()
    Phone(world.crew, form).answer(freezer=-2).sync()
    assert first.submit() == first.send().json["location"]
    assert stored(world, form) == [{"fridge": 38, "freezer": -2}]


@pytest.mark.parametrize("reply_is_lost", [False, True])
def test_pages_that_were_opened_before_either_saved_become_one_draft(world, form, reply_is_lost):
    first, second = Phone(world.crew, form), Phone(world.crew, form)
    first.answer(fridge=38).sync()
    second.answer(freezer=-2).autosave(reply_is_lost=reply_is_lost)
    assert second.submit() == second.send().json["location"]
    assert stored(world, form) == [{"fridge": 38, "freezer": -2}]


def test_such_pages_ask_where_they_differ_and_show_each_others_answers(world, form):
    first, second, idle = (Phone(world.crew, form) for _ in range(3))
    first.answer(fridge=55).sync()
    assert second.answer(fridge=38).press().send().json["code"] == "ANSWERS_DIFFER"
    assert (len(second.sync().clashes), idle.sync().shows("fridge")) == (1, "55")
    assert stored(world, form) == [{"fridge": 55}]


def test_a_queued_submit_leaves_alone_a_draft_that_was_begun_after_it(world, form):
    queued = Phone(world.crew, form).answer(fridge=38).press()
    Phone(world.crew, form).answer(fridge=55).sync()
    assert queued.send().status_code == 200
    assert sorted(one["fridge"] for one in stored(world, form)) == [38, 55]


@pytest.mark.parametrize(("own", "expected"), [(True, 39), (False, 55)])
def test_where_they_differ_the_person_chooses(world, form, own, expected):
    first = Phone(world.crew, form).answer(fridge=38).sync()
    Phone(world.crew, form).answer(fridge=55).sync()
    refusal = first.answer(fridge=39).press().send()
    assert (refusal.status_code, refusal.json["code"]) == (409, "ANSWERS_DIFFER")
    assert [one["text"] for one in first.sync().clashes] == [
        "Fridge: “39 °F” on this device, “55 °F” saved elsewhere."
    ]
    first.choose(own=own).submit()
    assert stored(world, form) == [{"fridge": expected}]


def test_a_page_with_no_script_is_told_and_may_then_insist(world, form):
    pages = world.crew.pages
    other = Phone(world.crew, form).answer(freezer=-2).sync()
    typed = page_values(pages, form.fill, fridge="39")
    other.answer(fridge=55, freezer=-4).sync()
    refusal = pages.post(form.fill, data=typed)
    assert "This was saved elsewhere as “55 °F”" in text_of(refusal)
    pages.post(form.fill, data=dict(html_of(refusal).get_element_by_id("sheet").form_values()))
    assert stored(world, form) == [{"fridge": 39, "freezer": -4}]


def test_a_lost_reply_is_no_conflict(world, form):
    phone = Phone(world.crew, form).answer(fridge=3, freezer=-1).set_row("foods", food="Rice")
    phone.autosave(reply_is_lost=True)
    phone.answer(fridge=38, freezer=None).remove_row("foods", *phone.rows("foods")).submit()
    assert stored(world, form) == [{"fridge": 38}]


def test_each_page_adds_and_changes_rows(world, form):
    first = Phone(world.crew, form).set_row("foods", food="Rice", temp=150).sync()
    second = Phone(world.crew, form)
    [rice] = second.rows("foods")
    second.set_row("foods", rice, temp=151).set_row("foods", food="Chili", temp="hot").sync()
    refusal = first.set_row("foods", rice, food="Brown rice").set_row("foods", food="Soup").press().send()
    assert "Row 2, Temp" in refusal.text
    first.sync().set_row("foods", list(first.rows("foods"))[1], temp=140).submit()
    rows = [{"food": "Brown rice", "temp": 151}, {"food": "Chili", "temp": 140}, {"food": "Soup"}]
    assert stored(world, form) == [{"foods": rows}]


def test_asking_what_is_new_starts_no_draft(world, form):
    Phone(world.crew, form).sync()
    assert stored(world, form) == []


def test_a_program_that_says_what_it_read_erases_nothing_else(world, form):
    read = {"fridge": 38, "foods": [{"food": "Rice", "temp": 150}]}
    draft = Sent(form.place, form.create(world.crew, read, submit=False)["id"])
    Phone(world.crew, form).answer(fridge=40).set_row("foods", food="Chili", temp=118).sync()

    def save(**values):
        return world.crew.api.put(draft.api, json={"values": read | values, "seen": read})

    assert (save(fridge=39).status_code, save(foods="none").status_code) == (409, 422)
    rows = [{"food": "Rice", "temp": 151}, {"food": "Chili", "temp": 118}]
    assert data_of(save(foods=rows[:1]))["values"] == {"fridge": 40, "foods": rows}


@pytest.mark.parametrize("seen", ["", "[1]", '{"fridge": {"fridge.1.2.3": "x", "nothing": "y"}}'])
def test_a_page_whose_seen_makes_no_sense_erases_nothing(world, form, seen):
    Phone(world.crew, form).answer(fridge=38).sync()
    typed = page_values(world.crew.pages, form.fill, fridge="", freezer="-2") | {"seen": seen}
    assert world.crew.pages.post(form.fill, data=typed).status_code == 303
    assert stored(world, form) == [{"fridge": 38, "freezer": -2}]
