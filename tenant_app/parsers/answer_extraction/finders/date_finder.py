"""Find the dates in a message: "yesterday", "next Friday", "the 23rd", "3 de mayo", "in two weeks".

Words such as "Friday" may mean the last one or the next, so each `DayMention` has both. The caller chooses by
what its question asks.
"""

import contextlib
import datetime as dt
import itertools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from tenant_app.parsers.answer_extraction.language.numerals import (
    SMALL,
    any_word_pattern,
    number_words,
    value_of,
)
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Utterance

_MONTHS = number_words(
    """january/jan/enero/ene february/feb/febrero march/mar/marzo april/apr/abril/abr may/mayo june/jun/junio
    july/jul/julio august/aug/agosto september/sept/sep/septiembre/setiembre october/oct/octubre
    november/nov/noviembre december/dec/diciembre/dic""",
    1,
)
_DAYS = number_words(
    "monday/lunes tuesday/martes wednesday/miercoles thursday/jueves friday/viernes"
    " saturday/sabado sunday/domingo",
    0,
)
_SHORT_DAYS = number_words("mon tue/tues wed/weds thu/thur/thurs fri sat sun", 0)
_ORDINALS = {"thirtieth": 30} | number_words(
    """first/primero second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth
    fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth""",
    1,
)
# Days from today. "Mañana" is tomorrow, except in "la mañana" and "esta mañana", where it is the morning.
_NEAR = {
    r"(?:the )?day before yesterday|anteayer|antier|antes de ayer|anteanoche|antenoche": -2,
    r"(?:the )?day after tomorrow|pasado manana": 2,
    r"yesterday|last night|ayer|anoche": -1,
    r"today|toni(?:ght|te)|this (?:morning|afternoon|evening|lunchtime)": 0,
    r"hoy|esta (?:manana|tarde|noche|madrugada)": 0,
    r"tomm?orr?ow|tmrw?|(?<!la )(?<!esta )manana": 1,
}

_MONTH = rf"(?P<month>{any_word_pattern(_MONTHS)})\b"
# An optional weekday before a date, as in "friday, the 3rd of may".
_WEEKDAY = rf"(?:{any_word_pattern(_DAYS | _SHORT_DAYS)}\b\.?,? (?:the |el )?)?"
# "3rd", "1ro" or "twenty-first".
_NTH = rf"(?:\d\d?(?:st|nd|rd|th|ro)|(?:(?:twenty|thirty)[ -])?{any_word_pattern(_ORDINALS)})\b"
# Rules out a number that is a time or a count of people: "may 3 pm", "march 4 people".
_NO_COUNT = r"(?![:.]\d| ?[ap]\.?m\b| (?:people|persons|guests|personas|of us|o'?clock))"
_DAY = rf"(?P<day>{_NTH}|{SMALL}\b)"
# An optional year: ", 2026" or " de 2026".
_YEAR = r"(?:\.?,? ?(?:del? |of )?(?P<year>(?:19|20)\d\d)\b)?"
# A length of time: "two weeks", "a month", "3 dias".
_SPAN = (
    rf"(?P<n>{SMALL}|\d{{3}}|an?|a couple(?: of)?) (?P<unit>day|week|fortnight|month|dia|semana|mes)(?:e?s)?"
)


class DayMention(NamedTuple):
    """Holds the date that the words mean when looking back, and when looking ahead. Often they are equal."""

    behind: dt.date
    ahead: dt.date


def _nearest(today: dt.date, dates: list[tuple[int, int, int]]) -> DayMention:
    """Choose the real dates nearest to today on each side. Raise `ValueError` if none of them exists."""
    real = []
    for parts in dates:
        with contextlib.suppress(ValueError):
            real.append(dt.date(*parts))
    return DayMention(
        max((date for date in real if date <= today), default=min(real)),
        min((date for date in real if date >= today), default=max(real)),
    )


def _day_number(words: str) -> int:
    if digits := re.match(r"\d+", words):
        return int(digits[0])
    *tens, last = re.split(r"[ -]", words)
    return int(_ORDINALS[last] + sum(map(value_of, tens)) if last in _ORDINALS else value_of(words))


def _in_year(today: dt.date, year: str | None, month: int, day: int) -> DayMention:
    """Return a day in the given year, or in the nearest years if there is none."""
    if not year:
        return _nearest(today, [(today.year + shift, month, day) for shift in (-1, 0, 1)])
    full = int(year) if len(year) == 4 else 2000 + int(year)
    return _nearest(today, [(full - 100 if len(year) == 2 and full > today.year + 20 else full, month, day)])


def _named(match: re.Match[str], today: dt.date, spanish: bool) -> DayMention:
    return _in_year(today, match["year"], _MONTHS[match["month"]], _day_number(match["day"]))


def _iso(match: re.Match[str], today: dt.date, spanish: bool) -> DayMention:
    return _in_year(today, match["year"], int(match["month"]), int(match["day"]))


def _slashed(match: re.Match[str], today: dt.date, spanish: bool) -> DayMention:
    """Read `3/5` with the month first, unless the message is in Spanish or that order is impossible."""
    first, second = int(match["one"]), int(match["two"])
    month, day = (second, first) if first > 12 or (spanish and second <= 12) else (first, second)
    return _in_year(today, match.groupdict().get("year"), month, day)


def _of_month(match: re.Match[str], today: dt.date, spanish: bool) -> DayMention:
    """Read a day of the month with no month named, such as "the 23rd"."""
    shifts = {"next": [1], "last": [-1], "this": [0]}.get(
        match.groupdict().get("which") or "", [-2, -1, 0, 1, 2]
    )
    months = (today + relativedelta(months=shift) for shift in shifts)
    return _nearest(today, [(month.year, month.month, _day_number(match["day"])) for month in months])


def _shifted(match: re.Match[str], today: dt.date, spanish: bool) -> DayMention:
    """Read a day that is counted from another, such as "in two weeks" or "a week from Friday"."""
    count = {"a": 1, "an": 1}.get(match["n"]) or (2 if "couple" in match["n"] else int(value_of(match["n"])))
    count *= -1 if re.search(r"\b(?:ago|hace)\b", match[0]) else 1
    days = {"day": 1, "dia": 1, "week": 7, "semana": 7, "fortnight": 14}.get(match["unit"])
    origin = match.groupdict().get("origin") or ""
    if origin in _DAYS:
        today += dt.timedelta((_DAYS[origin] - today.weekday()) % 7)
    date = today + (relativedelta(days=count * days) if days else relativedelta(months=count))
    date += dt.timedelta(origin in ("tomorrow", "manana"))
    return DayMention(date, date)


def _weekday(match: re.Match[str], today: dt.date, spanish: bool) -> DayMention:
    """Read a weekday, with any "last", "next" or "this week"."""
    gap = (_DAYS | _SHORT_DAYS)[match["name"]] - today.weekday()
    if re.search(r"week|semana", match[0]):
        shifts = [gap + (-7 if re.search("last|pasada", match[0]) else 0 if "this" in match[0] else 7)] * 2
    elif re.search(r"last|past|pasado", match[0]):
        shifts = [-(-gap % 7 or 7)] * 2
    elif re.search(r"next|coming|proximo|viene", match[0]):
        shifts = [gap % 7 or 7] * 2
    else:
        shifts = [-(-gap % 7), gap % 7]
    return DayMention(*(today + dt.timedelta(shift) for shift in shifts))


def _days_from_today(shift: int) -> "DateReader":
    return lambda match, today, spanish: DayMention(*[today + dt.timedelta(shift)] * 2)


def _holiday(month: int, day: int) -> "DateReader":
    return lambda match, today, spanish: _in_year(today, None, month, day)


DateReader = Callable[[re.Match[str], dt.date, bool], DayMention]
"""Turns a match into a day, given today's date and whether the message is in Spanish."""
_ANY_DAY = any_word_pattern(_DAYS | _SHORT_DAYS)
# Patterns are tried in order and claim what they match, so the more specific come first.
_RULES: list[tuple[str, DateReader]] = [
    # "on 1/2", which without the "on" would be a fraction.
    (r"(?:(?<=\bon )|(?<=\bel ))(?P<one>\d\d?)/(?P<two>\d\d?)(?!/| of)", _slashed),
    # "2026-05-03"
    (rf"{_WEEKDAY}(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)", _iso),
    # "5/3/2026" or "5-3-26"
    (rf"{_WEEKDAY}(?P<one>\d\d?)(?P<mark>[-/.])(?P<two>\d\d?)(?P=mark)(?P<year>\d{{4}}|\d\d)", _slashed),
    (
        # "3rd of may" or "3 de mayo", but not the verb in "at 3 may i come".
        rf"{_WEEKDAY}(?<!:){_DAY}(?: day)?(?: of | de |[ -]){_MONTH}(?! (?:i|we|be|have|{_NTH})\b){_YEAR}",
        _named,
    ),
    # "may 3" or "may the 3rd, 2026"
    (rf"{_WEEKDAY}{_MONTH}[.,]{{0,2}} ?(?:the )?{_DAY}{_NO_COUNT}{_YEAR}", _named),
    (
        # "5/3", but not a fraction or a rating, such as "1/2", "3/4 cup" or "4/5".
        rf"{_WEEKDAY}(?<![\d/])(?P<one>\d\d?)/(?P<two>\d\d?)"
        r"(?![/\d]| (?:of|de|stars?|cups?|inch|pans?|lbs?|full|tazas?)\b)(?<!\b1/[234])(?<!\b[1-5]/5)",
        _slashed,
    ),
    (
        # "a week from friday"
        rf"(?:in )?{_SPAN} (?:from|after|a partir de) (?P<origin>now|today|tomorrow|hoy|manana"
        rf"|{any_word_pattern(_DAYS)})",
        _shifted,
    ),
    # "in two weeks" or "hace 3 dias"
    (rf"(?:in|en|dentro de|hace|after) (?:about |exactly |unos )?{_SPAN}", _shifted),
    # "three days ago"
    (rf"{_SPAN}'? (?:ago|time|later|away|ahead|out)", _shifted),
    # "friday the 13th"
    (rf"{_ANY_DAY},? (?:the )?(?P<day>{_NTH})", _of_month),
    (
        # "viernes 13"
        rf"(?:lunes|martes|miercoles|jueves|viernes|sabado|domingo|el dia) (?P<day>\d\d?){_NO_COUNT}",
        _of_month,
    ),
    (
        # "the third at noon" or "on 23rd": an ordinal with no noun after it.
        rf"(?:(?<=the )|(?<=on )|(?<=for )|^)(?P<day>{_NTH})(?: of (?P<which>next|last|this) month)?"
        r"(?=$|[^\w ]| ~| (?:at|for|please|and|in|if|around|about|to|under|with|i|we|is|would"
        r"|instead|from|but"
        r"|so|as|it|my|by|thanks|\d+)\b)(?<!the first)(?<!the second)",
        _of_month,
    ),
    (
        # "the 23rd", but not "the 2nd floor" or "the 3rd batch".
        r"(?<=the )(?P<day>\d\d?(?:st|nd|rd|th))(?: of (?P<which>next|last|this) month)?"
        r"(?! (?:floor|time|shift|table|street|st|ave\w*|person|guest|degree|birthday|anniversary|one|stage"
        r"|shelf|batch|fryer|cooler|reading|check|of)\b)",
        _of_month,
    ),
    # "el 23 a las dos"
    (r"(?<=el )(?P<day>\d\d?)(?=$|[,.](?!\d)| (?:a las?|para|por|en la)\b)", _of_month),
    *((words, _days_from_today(shift)) for words, shift in _NEAR.items()),
    (
        # "friday", "next tuesday", "on sat" or "el lunes pasado". Alone, "sat" and "sun" are ordinary words.
        r"(?:(?:next|last|this) week,? (?:on )?|(?:this coming|this past|this|next|last"
        r"|proximo|este|pasado) )?"
        rf"(?P<name>{any_word_pattern(_DAYS)}|(?:(?<=on )|(?<=for )|(?<=this )|(?<=next )"
        rf"|(?<=last )){any_word_pattern(_SHORT_DAYS)}"
        r"|tues|thurs|fri)"
        r"(?: (?:of )?(?:next|last|this) week| pasado| que viene| proximo"
        r"| de la (?:proxima semana|semana pasada))?",
        _weekday,
    ),
    (r"christmas eve|nochebuena", _holiday(12, 24)),
    (r"christmas day|dia de navidad", _holiday(12, 25)),
    (r"new year'?s eve|nochevieja", _holiday(12, 31)),
    (r"valentine'?s day|san valentin", _holiday(2, 14)),
]
_COMPILED = [(re.compile(rf"\b(?:{pattern})\b"), read) for pattern, read in _RULES]


# What joins the ends of a range: "-", " to the ", " al ".
_THROUGH = r"(?: ?- ?| (?:to|through|thru|until|till|al|a|hasta) (?:the |el )?)"
_LAST = rf"(?P<last>{_NTH}|{SMALL}\b)"
# "april 10-14" or "april 28 to may 2", and "10 al 14 de abril".
_RANGES = [
    re.compile(
        rf"\b{_MONTH}\.? (?:the )?{_DAY}{_THROUGH}(?:(?P<other>{any_word_pattern(_MONTHS)})\.? )?{_LAST}"
        rf"{_NO_COUNT}(?! (?:of |de )?{any_word_pattern(_MONTHS)}\b){_YEAR}"
    ),
    re.compile(rf"\b(?<![:/-]){_DAY}{_THROUGH}{_LAST}(?: of| de)? {_MONTH}{_YEAR}"),
]


def range_in(said: Utterance, today: dt.date) -> list[FoundValue]:
    """Claim a range such as "April 10-14" or "del 10 al 14 de abril", and return its two ends, or nothing."""
    for match in filter(None, (pattern.search(said.unread) for pattern in _RANGES)):
        said.claim(*match.span())
        month = _MONTHS[match.groupdict().get("other") or match["month"]]
        with contextlib.suppress(ValueError):
            last = _in_year(today, match["year"], month, _day_number(match["last"]))
            opening = _MONTHS[match["month"]]
            # In "December 30 to January 2, 2027", the range starts in the year before.
            year = match["year"] and str(int(match["year"]) - (opening > month))
            first = _in_year(today, year, opening, _day_number(match["day"]))
            return [FoundValue(first, *match.span()), FoundValue(last, *match.span())]
    return []


def first_range_pair(said: Utterance, days: list[FoundValue]) -> list[FoundValue]:
    """Return the first two days that make a range, as in "Monday to Wednesday", or nothing."""
    pairs = itertools.pairwise(days)
    return next(([a, b] for a, b in pairs if re.fullmatch(_THROUGH, said.plain[a.end : b.start])), [])


def resolve_range(
    said: Utterance, first: FoundValue, last: FoundValue, ahead: bool
) -> tuple[dt.date, dt.date] | None:
    """Return the first and last dates of the shortest range that two mentions can mean, or None.

    A bare weekday is counted from the other end. `ahead` says whether the question is about the future.
    """
    start, end = (mention.value.ahead if ahead else mention.value.behind for mention in (first, last))
    week = dt.timedelta((end - start).days % 7)
    bare = [said.plain[mention.start : mention.end] in _DAYS for mention in (first, last)]
    if bare[1] and (ahead or not bare[0]):
        return start, start + week
    if bare[0]:
        return end - week, end
    if start <= end:
        return start, end
    # The ends came out in the wrong order, which makes sense only if the range includes today.
    start, end = first.value.behind, last.value.ahead
    return (start, end) if 0 <= (end - start).days < 180 else None


def days_in(said: Utterance, today: dt.date, spanish: bool) -> list[FoundValue]:
    """Claim and return each day that the message mentions, in order. In Spanish, 3/5 is the third of May."""
    found: list[FoundValue] = []
    for mention in sorted(_mentions(said, today, spanish), key=lambda mention: mention.start):
        if not (found and _repeats(said, found[-1], mention)):
            found.append(mention)
    return found


def _repeats(said: Utterance, earlier: FoundValue, later: FoundValue) -> bool:
    """Return whether two mentions are one day said twice, as in "tomorrow, the 25th"."""
    between = said.plain[earlier.end : later.start].strip(", (")
    is_adjacent = between in ("", "the", "el", "on", "on a", "which is a")
    return is_adjacent and bool(set(later.value) & set(earlier.value))


def _mentions(said: Utterance, today: dt.date, spanish: bool) -> Iterator[FoundValue]:
    for pattern, read in _COMPILED:
        for match in pattern.finditer(said.unread):
            said.claim(*match.span())
            with contextlib.suppress(ValueError, OverflowError):  # The 30th of February.
                yield FoundValue(read(match, today, spanish), *match.span())
