"""Moving a draft to a newer version of its form."""

import pytest

from tests.support.clients import page_values
from tests.support.readings import FOODS
from tests.support.world import Sent, definition, field

FOOD, TEMP = FOODS["columns"]
ROWS = [{"food": "Rice", "temp": 140}, {"food": "Chili", "temp": 122}]


def moved(world, old, answers, new):
    """Return the form, what the page said before the move, and the draft after it."""
    form = world.form(*old)
    draft = Sent(world.downtown, form.submit(world.crew, answers, submit=False)["id"])
    form.republish(world.manager, definition(*new))
    [url] = world.crew.pages.html(form.fill).xpath("//a[text()='Move to the newer version']/@href")
    said = world.crew.pages.read(url)
    assert world.crew.pages.send(url, {"version": 2}).status_code == 302
    return form, said, draft


def typed_cells(world, form, column):
    page = page_values(world.crew.pages, form.fill)
    cells = (value for name, value in page.items() if name.startswith("answer.") and name.endswith(column))
    return [value for value in cells if value]


def test_a_table_with_a_new_required_column_waits_to_be_finished(world):
    longer = FOODS | {"columns": [FOOD, TEMP, field("initials", required=True)]}
    form, said, draft = moved(world, [FOODS], {"foods": ROWS}, [longer])
    assert "need to finish them Foods Row 1, Initials: This is required." in said
    assert "left out" not in said
    assert typed_cells(world, form, ".temp") == ["140", "122"]
    [(unread,)] = world.sql("SELECT unread FROM submissions WHERE id = %s", draft.id)
    assert [row["_id"] for row in unread["foods"]] == ["1", "2"]
    assert draft.post(world.crew, "submit").status_code == 422


def test_only_the_cells_that_no_longer_fit_are_left_behind(world):
    shorter = FOODS | {"columns": [TEMP | {"max": 130, "pass": None}]}
    _, said, draft = moved(world, [FOODS], {"foods": ROWS}, [shorter])
    assert "left out Foods, row 1, Food Rice Foods, row 1, Temp 140 °F Foods, row 2, Food Chili Move" in said
    assert draft.read(world.crew)["values"] == {"foods": [{"temp": 122}]}
    assert world.sql("SELECT row_ids FROM submissions WHERE id = %s", draft.id) == [({"foods": ["2"]},)]


def test_a_renamed_unit_comes_along_and_another_unit_does_not(world):
    def weights(**units):
        return [field(key, "number", unit=unit) for key, unit in units.items()]

    old, new = weights(beef="lb", rice="lb", buns="trays"), weights(beef="lbs", rice="kg", buns="racks")
    _, said, draft = moved(world, old, {"beef": 12, "rice": 5, "buns": 3}, new)
    assert "Beef The unit’s name changed from “lb” to “lbs”." in said
    assert "left out Rice 5 lb" in said
    assert draft.read(world.crew)["values"] == {"beef": 12, "buns": 3}


def test_temperatures_are_converted(world):
    cooler = field("cooler", "temperature")
    new = [cooler | {"unit": "C"}, FOODS | {"columns": [FOOD, TEMP | {"unit": "C"}]}]
    _, said, draft = moved(world, [cooler, FOODS], {"cooler": 41, "foods": ROWS}, new)
    assert "Cooler Converted from °F to °C. Foods: Temp Converted from °F to °C. Move" in said
    values = draft.read(world.crew)["values"]
    assert (values["cooler"], [row["temp"] for row in values["foods"]]) == (5, [60, 50])


def test_rows_that_were_half_typed_are_converted_and_lose_a_removed_column(world):
    form, pages = world.form(FOODS), world.crew.pages
    cells = {"foods.1.food": "Rice", "foods.1.temp": "140", "foods.2.food": "", "foods.2.temp": "hot"}
    pages.post(f"{form.fill}/draft", data=page_values(pages, form.fill, **cells))
    form.republish(world.manager, definition(FOODS | {"columns": [TEMP | {"unit": "C"}]}))
    [url] = pages.html(form.fill).xpath("//a[text()='Move to the newer version']/@href")
    assert "left out Foods, row 1, Food Rice Move" in pages.read(url)
    pages.send(url, {"version": 2})
    assert typed_cells(world, form, ".temp") == ["60", "hot"]


EXITS = field("exits", "check", label={"en": "Exits are clear", "es": "Las salidas están despejadas"})
FRYER = EXITS | {"label": "Fryer oil is fresh"}


def offered(world, old, answers, new):
    """Return the draft, and the address and the inputs of the page that offers to move it."""
    form = world.form(*old)
    draft = Sent(world.downtown, form.submit(world.crew, answers, submit=False)["id"])
    form.republish(world.manager, definition(*new))
    [url] = world.crew.pages.html(form.fill).xpath("//a[text()='Move to the newer version']/@href")
    return draft, url, dict(world.crew.pages.html(url).xpath("//main//form")[0].form_values())


@pytest.mark.parametrize(("choice", "values"), [("keep", {"exits": "pass"}), ("again", {})])
def test_the_answer_to_a_reworded_question_is_kept_only_by_choice(world, choice, values):
    answers = {"exits": "pass", "note": "Hi"}
    draft, url, inputs = offered(world, [EXITS, field("note")], answers, [FRYER, field("note")])
    said = world.crew.pages.read(url, headers={"Accept-Language": "es"})
    assert "Se conservará 1 respuesta" in said
    assert "Antes Las salidas están despejadas Ahora Fryer oil is fresh Tu respuesta Cumple" in said

    assert world.crew.pages.send(url, inputs).status_code == 422
    assert world.crew.pages.send(url, inputs | {"reworded.exits": choice}).status_code == 302
    assert draft.read(world.crew)["values"] == values | {"note": "Hi"}


def test_a_program_that_posts_only_the_version_keeps_every_answer(world):
    _, _, draft = moved(world, [EXITS], {"exits": "pass"}, [FRYER])
    assert draft.read(world.crew)["values"] == {"exits": "pass"}


def test_a_chosen_option_and_a_column_count_as_reworded_and_an_unchosen_option_does_not(world):
    def radio(key, label):
        return field(key, "radio", options=[{"value": "a", "label": label}, "Rice"])

    old = [radio("meat", "Beef"), radio("side", "Beans"), FOODS]
    new = [
        radio("meat", "Pork"),
        radio("side", "Corn"),
        FOODS | {"columns": [FOOD, TEMP | {"label": "Core"}]},
    ]
    draft, url, inputs = offered(world, old, {"meat": "a", "side": "Rice", "foods": ROWS}, new)
    said = world.crew.pages.read(url)
    assert "Before Beef Now Pork" in said
    assert "Before Temp Now Core Your answer 140 °F, 122 °F" in said
    assert "Corn" not in said
    world.crew.pages.send(url, inputs | {"reworded.meat": "again", "reworded.foods.temp": "again"})
    assert draft.read(world.crew)["values"] == {
        "side": "Rice",
        "foods": [{"food": "Rice"}, {"food": "Chili"}],
    }
