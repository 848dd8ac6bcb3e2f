"""Words that stand near an answer and are not one."""

import pytest

from tests.parsers.answer_extraction.forms import BOOKING, EARLIER, INJURY, form, read

COLD = form(
    "Fridge round",
    walk=("temperature", "Walk-in"),
    freezer=("temperature", "Freezer"),
    seals=("check", "Door seals intact"),
    leaks=("boolean", "Any leaks?"),
    probe=("boolean", "Thermometer checked?"),
)
CAKE = form(
    "Pedido de pastel",
    day=("date", "Fecha de entrega"),
    flavor=("radio", "Sabor", {"options": ["Chocolate", "Tres leches"]}),
    allergies=("checkboxes", "Alergias", {"options": ["Nueces", "Gluten", "Leche"]}),
    deposit=("number", "Anticipo"),
    home=("boolean", "¿Entrega a domicilio?"),
)
VAN = form(
    "Van log",
    out=("time", "Time left"),
    back=("time", "Time returned"),
    fuel=("radio", "Fuel level", {"options": ["Full", "Half", "Empty"]}),
)
LEAVE = form(
    "Time off request",
    start=("date", "Start date"),
    end=("date", "End date"),
    why=("select", "Reason", {"options": ["Vacation", "Sick"]}),
)


@pytest.mark.parametrize(
    ("definition", "text", "answers"),
    [
        (COLD, "walk-in 2 is at 39", {"walk": 39}),
        (COLD, "walk-in was 45 but now it's 38, freezer -2", {"walk": 38, "freezer": -2}),
        (COLD, "the walk-in was 45, it is 38 now", {"walk": 38}),
        (COLD, "la cámara estaba a 45 pero ahora está a 38", {"walk": 38}),
        (COLD, "the walk-in went up 10 degrees", {}),
        (COLD, "el congelador subió 10 grados", {}),
        (COLD, "the walk-in went up to 45 degrees", {"walk": 45}),
        (COLD, "I didn't check the door seals, haven't looked for leaks", {}),
        (COLD, "no revisé si hay fugas", {}),
        (COLD, "I didn't check the thermometer", {"probe": False}),
        (COLD, "the door seals don't look good, no leaks", {"seals": "fail", "leaks": False}),
        (
            CAKE,
            "Pastel de tres leches, alérgica a las nueces",
            {"flavor": "Tres leches", "allergies": ["Nueces"]},
        ),
        (CAKE, "De tres leches, alérgica a la leche", {"flavor": "Tres leches", "allergies": ["Leche"]}),
        (CAKE, "No tiene alergias, le encantan las nueces", {}),
        (CAKE, "No tiene alergias, póngale nueces", {}),
        (CAKE, "No tiene alergias, solo al gluten", {"allergies": ["Gluten"]}),
        (CAKE, "Va a pagar luego, entrega el viernes", {"day": "2026-03-13"}),
        (CAKE, "Entrega a domicilio el viernes", {"day": "2026-03-13", "home": True}),
        (CAKE, "Anticipo de 1.500 pesos", {"deposit": 1500}),
        (CAKE, "Anticipo de 1,500 pesos", {"deposit": 1500}),
        (CAKE, "Anticipo de 1.500,50 pesos", {"deposit": 1500.5}),
        (VAN, "Salí a las 9 de la mañana y regresé a la 1 y media", {"back": "13:30"}),
        (VAN, "left at 9 at night, returned at 11", {"out": "21:00", "back": "23:00"}),
        (VAN, "I was out for half an hour", {}),
        (CAKE, "anticipo 1.500", {}),
        (LEAVE, "Dec 28 - Jan 3, 2027", {"start": "2026-12-28", "end": "2027-01-03"}),
        (LEAVE, "I'll be back soon", {}),
    ],
)
def test_only_what_is_meant_is_proposed(definition, text, answers):
    assert read(definition, text) == answers


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("from April 10 to April 14", "04-10", "04-14"),
        ("del 10 al 14 de abril", "04-10", "04-14"),
        ("del 30 de abril al 2 de mayo", "04-30", "05-02"),
        ("April 10-14", "04-10", "04-14"),
        ("March 9 through 14", "03-09", "03-14"),
        ("from Monday to Thursday", "03-16", "03-19"),
        ("Monday through Friday next week", "03-16", "03-20"),
        ("Can I have April 10 to 14 off?", "04-10", "04-14"),
    ],
)
def test_a_range_gives_a_first_and_a_last_day(text, start, end):
    assert read(LEAVE, text) == {"start": f"2026-{start}", "end": f"2026-{end}"}


@pytest.mark.parametrize("text", ["April 14-10", "February 27-31", "move it from Monday to Friday"])
def test_what_is_no_range_gives_neither(text):
    assert read(LEAVE, text) == {}


@pytest.mark.parametrize("more", [{}, {"asked": "injury"}, {"asked": "story", "proposed": EARLIER}])
@pytest.mark.parametrize(
    "text",
    [
        "How do I treat a burn?",
        "how do I treat a burn",
        "¿Cuál es el teléfono de urgencias?",
        "If someone gets cut, should we call the clinic?",
    ],
)
def test_a_question_answers_nothing(text, more):
    assert read(INJURY, text, **more) == {}


@pytest.mark.parametrize(
    ("text", "story"),
    [
        ("I cut my hand. Is it like a burn? It is deep.", "I cut my hand. It is deep."),
        ("Me corté la mano, ¿vamos a urgencias?", "Me corté la mano"),
        ("I cut my hand, which is the worst", "I cut my hand, which is the worst"),
        ("When I opened the can I cut my hand", "When I opened the can I cut my hand"),
    ],
)
def test_the_statements_around_a_question_are_read(text, story):
    found = read(INJURY, text)
    assert (found["story"], found["kind"], found.get("care")) == (story, "cut", None)


def test_a_booking_may_be_put_as_a_question():
    assert read(BOOKING, "Do you have a table for six tomorrow?") == {"size": 6, "day": "2026-03-12"}
    assert read(BOOKING, "When do you close on Sunday?") == {}
    assert read(BOOKING, "Do you have parking?", asked="first") == {}


def test_only_a_flat_denial_withdraws_an_answer():
    assert read(INJURY, "it was not a burn", proposed=EARLIER)["kind"] is None
    assert "kind" not in read(INJURY, "I can't stop the burn from hurting", proposed=EARLIER)
    assert read(CAKE, "sin nueces ni gluten", proposed={"allergies": ["Nueces", "Gluten"]}) == {
        "allergies": None
    }
