"""Parse dates and times of day as spreadsheets and people write them, in English and Spanish."""

import datetime as dt
import re
from contextlib import suppress
from typing import NamedTuple

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, single_line

_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "january jan enero ene",
            "february feb febrero",
            "march mar marzo mzo",
            "april apr abril abr",
            "may mayo",
            "june jun junio",
            "july jul julio",
            "august aug agosto ago",
            "september sep sept septiembre setiembre set",
            "october oct octubre",
            "november nov noviembre",
            "december dec diciembre dic",
        ),
        1,
    )
    for name in names.split()
}
_WEEKDAYS = (
    "monday mon tuesday tue tues wednesday wed thursday thu thur thurs friday fri saturday sat sunday sun "
    "lunes lun martes miercoles mie jueves jue viernes vie sabado sab domingo dom"
)
# Words that are ignored inside a date, as in "Monday the 3rd of May" or "1ro de mayo del 2026".
_FILLERS = frozenset(f"{_WEEKDAYS} de del el of the st nd rd th o ro".split())
_NAMED_TIMES = {"noon": 12, "mediodia": 12, "midnight": 0, "medianoche": 0}

# "am", "p.m." or a bare "p".
_HALF = r"(?P<half>[ap])\.? ?(?:m\.?)?"
# "z", "utc" or an offset such as "-06:00". It is matched only so that it can be refused.
_ZONE = r"(?P<zone>z|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|utc|gmt)"
# "14:30", "2:30 pm", "1430", "14h30", "14.30" or "9 hrs".
_TIME_ALONE = re.compile(
    rf"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?)?"
    rf" ?(?:{_HALF}|(?P<hours>h|hrs?\.?|horas))? ?{_ZONE}?",
    re.ASCII,
)
# The time that ends "3/5/2026 14:30", "may 3, 2026 at 2 pm" or "2026-05-03t14:30".
_TIME_AFTER_DATE = re.compile(
    r"(?:,? (?:at |a las? |- )?|(?<=\d)t)(\d\d?(?::\d\d.*|(?:\.\d\d)? ?[ap]\.? ?m\.?|h\d\d))$", re.ASCII
)
# A spreadsheet's own form of a date: days since `_DAY_ZERO`, with the time as a fraction, as in "46023.5".
_SERIAL = re.compile(r"(\d{5})(?:[.,](\d+))?", re.ASCII)
_FRACTION = re.compile(r"0[.,](\d+)", re.ASCII)
_DATE_CHARACTERS = re.compile(r"[a-z0-9 ,./'°-]+")
_DAY_ZERO = dt.date(1899, 12, 30)
_LAST_SERIAL = 73_050  # The end of 2099.
_YEARS = range(1900, 2200)
_YEARS_AHEAD = 10
"""A two-digit year is at most this far in the future, and otherwise in the past."""
_LONGEST = 80


class DateAndTimeParts(NamedTuple):
    """Holds the date and the time that one cell has."""

    days: dict[bool, dt.date]
    """Each date that the cell can mean, keyed by whether the day comes before the month."""
    time: str = ""
    """The time's text, for `time_of_day` to parse."""


def split_date_and_time(typed: str) -> DateAndTimeParts:
    """Split a cell into its date and its time. `days` is empty if it holds no real date."""
    if len(typed) > _LONGEST:
        return DateAndTimeParts({})
    text = single_line(folded(typed)).replace("–", "-")
    if (serial := _SERIAL.fullmatch(text)) and 10_000 <= int(serial[1]) <= _LAST_SERIAL:
        day = _DAY_ZERO + dt.timedelta(int(serial[1]))
        return DateAndTimeParts({True: day, False: day}, f"0.{serial[2]:0<3}" if serial[2] else "")
    time = _TIME_AFTER_DATE.search(text)
    days = {}
    for day_first, (year, month, day_of_month) in _orders(text[: time.start()] if time else text).items():
        with suppress(ValueError):
            if (full := _year(year)) in _YEARS and len(month) <= 2 and len(day_of_month) <= 2:
                days[day_first] = dt.date(full, int(month), int(day_of_month))
    return DateAndTimeParts(days, time[1]) if days and time else DateAndTimeParts(days, "" if days else text)


def _orders(text: str) -> dict[bool, tuple[str, str, str]]:
    """Return the digits of the year, month and day, keyed by whether the day comes first."""
    if not _DATE_CHARACTERS.fullmatch(text):
        return {}
    figures = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[a-z]+", text) if word not in _FILLERS]
    # Before a whole date, "mar" is martes (Tuesday) and not March.
    if words[:1] == ["mar"] and len(words) + len(figures) == 4:
        del words[0]
    match figures, words:
        case [a, b, c], [] if len(a) == 4:
            only = a, b, c
        case [a, b, c], []:
            return {True: (c, b, a), False: (c, a, b)}
        case [a], [] if len(a) == 8:
            only = a[:4], a[4:6], a[6:]
        case [a, b], [name] if name in _MONTHS:
            only = (a, str(_MONTHS[name]), b) if len(a) == 4 else (b, str(_MONTHS[name]), a)
        case _:
            return {}
    return {True: only, False: only}


def _year(figures: str) -> int:
    if len(figures) != 2:
        return int(figures)
    latest = dt.datetime.now(dt.UTC).year + _YEARS_AHEAD
    return latest - (latest - int(figures)) % 100


def time_of_day(text: str) -> dt.time | None:
    """Parse the `time` that `split_date_and_time` found, or return None if it is not a time.

    Raise `Unreadable` where it would have to guess: for a time zone, or a bare hour with no AM or PM.
    """
    if text in _NAMED_TIMES:
        return dt.time(_NAMED_TIMES[text])
    # A spreadsheet keeps a time as a fraction of a day.
    if fraction := _FRACTION.fullmatch(text):
        minutes, seconds = divmod(min(round(float(f"0.{fraction[1]}") * 86_400), 86_399), 60)
        return dt.time(*divmod(minutes, 60), seconds)
    if not (found := _TIME_ALONE.fullmatch(text)):
        return None
    if found["zone"]:
        raise Unreadable(Message("Write one time of day, without a time zone."))
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if hour > 12 and found["half"] == "a":
            return None
        hour = hour % 12 + (12 if found["half"] == "p" else 0) if hour <= 12 else hour
    elif 1 <= hour <= 12 and not (found["minute"] or found["hours"]):
        raise Unreadable(Message("Add AM or PM, or write the time in full, such as 14:30."))
    if (hour, minute, second) == (24, 0, 0):
        return dt.time()
    return dt.time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None
