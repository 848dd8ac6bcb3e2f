import pytest

from tests.parsers.answer_extraction.forms import BOOKING, INCIDENT, INJURY, NOW, form, read


@pytest.mark.parametrize(
    ("definition", "text", "day"),
    [
        (BOOKING, "tomorrow night", "2026-03-12"),
        (BOOKING, "how about next Friday", "2026-03-13"),
        (BOOKING, "on Monday", "2026-03-16"),
        (INCIDENT, "on Monday", "2026-03-09"),
        (BOOKING, "the 23rd suits us", "2026-03-23"),
        (INCIDENT, "it was on the 23rd", "2026-02-23"),
        (BOOKING, "in two weeks", "2026-03-25"),
        (BOOKING, "el 3/5 por la noche", "2026-05-03"),
        (BOOKING, "we would like to come on 3/5/2027", "2027-03-05"),
        (BOOKING, "el primero de abril", "2026-04-01"),
        (INCIDENT, "anteayer", "2026-03-09"),
        (INCIDENT, "ayer por la mañana", "2026-03-10"),
        (BOOKING, "February 30", None),
        (BOOKING, "Friday or Saturday", None),
    ],
)
def test_days_lie_ahead_for_a_booking_and_behind_for_an_incident(definition, text, day):
    assert read(definition, text).get("day") == day


@pytest.mark.parametrize(
    ("definition", "text", "hour"),
    [
        (BOOKING, "half past seven", "19:30"),
        (BOOKING, "7ish", "19:00"),
        (BOOKING, "quarter to one", "12:45"),
        (BOOKING, "a las siete y media", "19:30"),
        (BOOKING, "a las nueve menos cuarto de la mañana", "08:45"),
        (BOOKING, "move it from 6pm to 8pm", "20:00"),
        (INCIDENT, "at 9", "09:00"),
        (INCIDENT, "hace 20 minutos", "14:50"),
        (INCIDENT, "last night at 11", "23:00"),
        (INCIDENT, "yesterday at 8", None),
        (INCIDENT, "about 5 people saw", None),
    ],
)
def test_times(definition, text, hour):
    assert read(definition, text).get("hour") == hour


def test_a_time_before_midnight_was_yesterday_just_after_it():
    assert read(INCIDENT, "at 11:40", now=NOW.replace(hour=0, minute=15)) == {
        "day": "2026-03-10",
        "hour": "23:40",
    }


def test_words_nearby_choose_among_dates_and_times():
    found = read(INJURY, "I clocked in at 7am and fell at 1pm. I was born on 4 May 1990")
    assert (found["shift_began"], found["time"], found["birth_date"]) == ("07:00", "13:00", "1990-05-04")


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("something for six at 8", 6),
        ("me and my wife", 2),
        ("4 adults and 2 kids", 6),
        ("five people, 3 adults and 2 kids", 5),
        ("somos doce", 12),
        ("for two and I am in a hurry", 2),
        ("me and my friends", None),
        ("keep it for 20 minutes", None),
    ],
)
def test_party_size(text, size):
    assert read(BOOKING, text).get("size") == size


@pytest.mark.parametrize(
    ("field", "answer"),
    [
        (("text", "How many guests?"), "6"),
        (("select", "Party size", {"options": ["1-4", "5-8", "9+"]}), "5-8"),
    ],
)
def test_party_size_fits_the_type_of_its_question(field, answer):
    assert read(form("Tables", size=field), "six of us") == {"size": answer}


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("my name is dana whitfield and i am late", "dana", "whitfield"),
        ("a nombre de José Luis García Pérez", "José Luis", "García Pérez"),
        ("Soy María de la Cruz", "María", "de la Cruz"),
        ("Mr. O'Brien would like to come", None, "O'Brien"),
        ("Surname Van Dyke, first name Will", "Will", "Van Dyke"),
        ("Cancel for May Chen on May 3", "May", "Chen"),
        ("I am running late", None, None),
        ("Is there room at Blue Heron?", None, None),
    ],
)
def test_names(text, first, last):
    found = read(BOOKING, text)
    assert (found.get("first"), found.get("last")) == (first, last)
