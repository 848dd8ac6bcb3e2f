"""Finding days: "yesterday", "next Friday", "the 23rd", "3 de mayo", "in two weeks"."""

import contextlib
import datetime as dt
import itertools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from tenant_app.extracting.numerals import SMALL, counted, either, value_of
from tenant_app.extracting.utterance import Found, Utterance

_MONTHS = counted(
    """january/jan/enero/ene february/feb/febrero march/mar/marzo april/apr/abril/abr may/mayo june/jun/junio
    july/jul/julio august/aug/agosto september/sept/sep/septiembre/setiembre october/oct/octubre
    november/nov/noviembre december/dec/diciembre/dic""",
    1,
)
_DAYS = counted(
    "monday/lunes tuesday/martes wednesday/miercoles thursday/jueves friday/viernes"
    " saturday/sabado sunday/domingo",
    0,
)
_SHORT_DAYS = counted("mon tue/tues wed/weds thu/thur/thurs fri sat sun", 0)
_ORDINALS = {"thirtieth": 30} | counted(
    """first/primero second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth
    fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth""",
    1,
)
_NEAR = {
    r"(?:the )?day before yesterday|anteayer|antier|antes de ayer|anteanoche|antenoche": -2,
    r"(?:the )?day after tomorrow|pasado manana": 2,
    r"yesterday|last night|ayer|anoche": -1,
    r"today|toni(?:ght|te)|this (?:morning|afternoon|evening|lunchtime)": 0,
    r"hoy|esta (?:manana|tarde|noche|madrugada)": 0,
    r"tomm?orr?ow|tmrw?|(?<!la )(?<!esta )manana": 1,
}

_MONTH = rf"(?P<month>{either(_MONTHS)})\b"
_WEEKDAY = rf"(?:{either(_DAYS | _SHORT_DAYS)}\b\.?,? (?:the |el )?)?"
_NTH = rf"(?:\d\d?(?:st|nd|rd|th|ro)|(?:(?:twenty|thirty)[ -])?{either(_ORDINALS)})\b"
_NO_COUNT = r"(?![:.]\d| ?[ap]\.?m\b| (?:people|persons|guests|personas|of us|o'?clock))"
_DAY = rf"(?P<day>{_NTH}|{SMALL}\b)"
_YEAR = r"(?:\.?,? ?(?:del? |of )?(?P<year>(?:19|20)\d\d)\b)?"
_SPAN = (
    rf"(?P<n>{SMALL}|\d{{3}}|an?|a couple(?: of)?) (?P<unit>day|week|fortnight|month|dia|semana|mes)(?:e?s)?"
)


class Day(NamedTuple):
    """The date that the words mean when looking back, and when looking ahead."""

    behind: dt.date
    ahead: dt.date


def _nearest(today: dt.date, dates: list[tuple[int, int, int]]) -> Day:
    real = []
    for parts in dates:
        with contextlib.suppress(ValueError):
            real.append(dt.date(*parts))
    return Day(
        max((one for one in real if one <= today), default=min(real)),
        min((one for one in real if one >= today), default=max(real)),
    )


def _day_number(words: str) -> int:
    if digits := re.match(r"\d+", words):
        return int(digits[0])
    *tens, last = re.split(r"[ -]", words)
    return int(_ORDINALS[last] + sum(map(value_of, tens)) if last in _ORDINALS else value_of(words))


def _in_year(today: dt.date, year: str | None, month: int, day: int) -> Day:
    if not year:
        return _nearest(today, [(today.year + shift, month, day) for shift in (-1, 0, 1)])
    full = int(year) if len(year) == 4 else 2000 + int(year)
    return _nearest(today, [(full - 100 if len(year) == 2 and full > today.year + 20 else full, month, day)])


def _named(match: re.Match[str], today: dt.date, spanish: bool) -> Day:
    return _in_year(today, match["year"], _MONTHS[match["month"]], _day_number(match["day"]))


def _iso(match: re.Match[str], today: dt.date, spanish: bool) -> Day:
    return _in_year(today, match["year"], int(match["month"]), int(match["day"]))


def _slashed(match: re.Match[str], today: dt.date, spanish: bool) -> Day:
    one, two = int(match["one"]), int(match["two"])
    month, day = (two, one) if one > 12 or (spanish and two <= 12) else (one, two)
    return _in_year(today, match.groupdict().get("year"), month, day)


def _of_month(match: re.Match[str], today: dt.date, spanish: bool) -> Day:
    shifts = {"next": [1], "last": [-1], "this": [0]}.get(
        match.groupdict().get("which") or "", [-2, -1, 0, 1, 2]
    )
    months = (today + relativedelta(months=shift) for shift in shifts)
    return _nearest(today, [(one.year, one.month, _day_number(match["day"])) for one in months])


def _shifted(match: re.Match[str], today: dt.date, spanish: bool) -> Day:
    count = {"a": 1, "an": 1}.get(match["n"]) or (2 if "couple" in match["n"] else int(value_of(match["n"])))
    count *= -1 if re.search(r"\b(?:ago|hace)\b", match[0]) else 1
    days = {"day": 1, "dia": 1, "week": 7, "semana": 7, "fortnight": 14}.get(match["unit"])
    origin = match.groupdict().get("origin") or ""
    if origin in _DAYS:
        today += dt.timedelta((_DAYS[origin] - today.weekday()) % 7)
    date = today + (relativedelta(days=count * days) if days else relativedelta(months=count))
    date += dt.timedelta(origin in ("tomorrow", "manana"))
    return Day(date, date)


def _weekday(match: re.Match[str], today: dt.date, spanish: bool) -> Day:
    gap = (_DAYS | _SHORT_DAYS)[match["name"]] - today.weekday()
    if re.search(r"week|semana", match[0]):
        shifts = [gap + (-7 if re.search("last|pasada", match[0]) else 0 if "this" in match[0] else 7)] * 2
    elif re.search(r"last|past|pasado", match[0]):
        shifts = [-(-gap % 7 or 7)] * 2
    elif re.search(r"next|coming|proximo|viene", match[0]):
        shifts = [gap % 7 or 7] * 2
    else:
        shifts = [-(-gap % 7), gap % 7]
    return Day(*(today + dt.timedelta(shift) for shift in shifts))


def _near(shift: int) -> "Reader":
    return lambda match, today, spanish: Day(*[today + dt.timedelta(shift)] * 2)


def _feast(month: int, day: int) -> "Reader":
    return lambda match, today, spanish: _in_year(today, None, month, day)


Reader = Callable[[re.Match[str], dt.date, bool], Day]
_ANY_DAY = either(_DAYS | _SHORT_DAYS)
_RULES: list[tuple[str, Reader]] = [
    (r"(?:(?<=\bon )|(?<=\bel ))(?P<one>\d\d?)/(?P<two>\d\d?)(?!/| of)", _slashed),
    (rf"{_WEEKDAY}(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)", _iso),
    (rf"{_WEEKDAY}(?P<one>\d\d?)(?P<mark>[-/.])(?P<two>\d\d?)(?P=mark)(?P<year>\d{{4}}|\d\d)", _slashed),
    (
        rf"{_WEEKDAY}(?<!:){_DAY}(?: day)?(?: of | de |[ -]){_MONTH}(?! (?:i|we|be|have|{_NTH})\b){_YEAR}",
        _named,
    ),
    (rf"{_WEEKDAY}{_MONTH}[.,]{{0,2}} ?(?:the )?{_DAY}{_NO_COUNT}{_YEAR}", _named),
    (
        rf"{_WEEKDAY}(?<![\d/])(?P<one>\d\d?)/(?P<two>\d\d?)"
        r"(?![/\d]| (?:of|de|stars?|cups?|inch|pans?|lbs?|full|tazas?)\b)(?<!\b1/[234])(?<!\b[1-5]/5)",
        _slashed,
    ),
    (
        rf"(?:in )?{_SPAN} (?:from|after|a partir de) (?P<origin>now|today|tomorrow|hoy|manana"
        rf"|{either(_DAYS)})",
        _shifted,
    ),
    (rf"(?:in|en|dentro de|hace|after) (?:about |exactly |unos )?{_SPAN}", _shifted),
    (rf"{_SPAN}'? (?:ago|time|later|away|ahead|out)", _shifted),
    (rf"{_ANY_DAY},? (?:the )?(?P<day>{_NTH})", _of_month),
    (
        rf"(?:lunes|martes|miercoles|jueves|viernes|sabado|domingo|el dia) (?P<day>\d\d?){_NO_COUNT}",
        _of_month,
    ),
    (
        rf"(?:(?<=the )|(?<=on )|(?<=for )|^)(?P<day>{_NTH})(?: of (?P<which>next|last|this) month)?"
        r"(?=$|[^\w ]| ~| (?:at|for|please|and|in|if|around|about|to|under|with|i|we|is|would"
        r"|instead|from|but"
        r"|so|as|it|my|by|thanks|\d+)\b)(?<!the first)(?<!the second)",
        _of_month,
    ),
    (
        r"(?<=the )(?P<day>\d\d?(?:st|nd|rd|th))(?: of (?P<which>next|last|this) month)?"
        r"(?! (?:floor|time|shift|table|street|st|ave\w*|person|guest|degree|birthday|anniversary|one|stage"
        r"|shelf|batch|fryer|cooler|reading|check|of)\b)",
        _of_month,
    ),
    (r"(?<=el )(?P<day>\d\d?)(?=$|[,.](?!\d)| (?:a las?|para|por|en la)\b)", _of_month),
    *((words, _near(shift)) for words, shift in _NEAR.items()),
    (
        r"(?:(?:next|last|this) week,? (?:on )?|(?:this coming|this past|this|next|last"
        r"|proximo|este|pasado) )?"
        rf"(?P<name>{either(_DAYS)}|(?:(?<=on )|(?<=for )|(?<=this )|(?<=next )"
        rf"|(?<=last )){either(_SHORT_DAYS)}"
        r"|tues|thurs|fri)"
        r"(?: (?:of )?(?:next|last|this) week| pasado| que viene| proximo"
        r"| de la (?:proxima semana|semana pasada))?",
        _weekday,
    ),
    (r"christmas eve|nochebuena", _feast(12, 24)),
    (r"christmas day|dia de navidad", _feast(12, 25)),
    (r"new year'?s eve|nochevieja", _feast(12, 31)),
    (r"valentine'?s day|san valentin", _feast(2, 14)),
]
_COMPILED = [(re.compile(rf"\b(?:{pattern})\b"), read) for pattern, read in _RULES]


_THROUGH = r"(?: ?- ?| (?:to|through|thru|until|till|al|a|hasta) (?:the |el )?)"
_LAST = rf"(?P<last>{_NTH}|{SMALL}\b)"
_RANGES = [
    re.compile(
        rf"\b{_MONTH}\.? (?:the )?{_DAY}{_THROUGH}(?:(?P<other>{either(_MONTHS)})\.? )?{_LAST}"
        rf"{_NO_COUNT}(?! (?:of |de )?{either(_MONTHS)}\b){_YEAR}"
    ),
    re.compile(rf"\b(?<![:/-]){_DAY}{_THROUGH}{_LAST}(?: of| de)? {_MONTH}{_YEAR}"),
]


def range_in(said: Utterance, today: dt.date) -> list[Found]:
    """Claims and gives both ends of the likes of "April 10-14" and "del 10 al 14 de abril"."""
    for match in filter(None, (pattern.search(said.unread) for pattern in _RANGES)):
        said.claim(*match.span())
        month = _MONTHS[match.groupdict().get("other") or match["month"]]
        with contextlib.suppress(ValueError):
            last = _in_year(today, match["year"], month, _day_number(match["last"]))
            opening = _MONTHS[match["month"]]
            year = match["year"] and str(int(match["year"]) - (opening > month))
            first = _in_year(today, year, opening, _day_number(match["day"]))
            return [Found(first, *match.span()), Found(last, *match.span())]
    return []


def joined(said: Utterance, days: list[Found]) -> list[Found]:
    """The first two that make a range: "Monday to Wednesday"."""
    pairs = itertools.pairwise(days)
    return next(([a, b] for a, b in pairs if re.fullmatch(_THROUGH, said.plain[a.end : b.start])), [])


def ends_of(said: Utterance, first: Found, last: Found, ahead: bool) -> tuple[dt.date, dt.date] | None:
    """The shortest stretch that they can mean. A bare weekday is counted from the other end."""
    start, end = (one.value.ahead if ahead else one.value.behind for one in (first, last))
    week = dt.timedelta((end - start).days % 7)
    bare = [said.plain[one.start : one.end] in _DAYS for one in (first, last)]
    if bare[1] and (ahead or not bare[0]):
        return start, start + week
    if bare[0]:
        return end - week, end
    if start <= end:
        return start, end
    # It is under way, if anything.
    start, end = first.value.behind, last.value.ahead
    return (start, end) if 0 <= (end - start).days < 180 else None


def days_in(said: Utterance, today: dt.date, spanish: bool) -> list[Found]:
    """Claims and gives each `Day`. In Spanish, 3/5 is the third of May."""
    found: list[Found] = []
    for one in sorted(_mentions(said, today, spanish), key=lambda one: one.start):
        # "Tomorrow, the 25th" is one day said twice.
        if found and said.plain[found[-1].end : one.start].strip(", (") in (
            "",
            "the",
            "el",
            "on",
            "on a",
            "which is a",
        ):
            if not set(one.value) & set(found[-1].value):
                found.append(one)
        else:
            found.append(one)
    return found


def _mentions(said: Utterance, today: dt.date, spanish: bool) -> Iterator[Found]:
    for pattern, read in _COMPILED:
        for match in pattern.finditer(said.unread):
            said.claim(*match.span())
            with contextlib.suppress(ValueError, OverflowError):  # The 30th of February.
                yield Found(read(match, today, spanish), *match.span())
