"""Find the times of day in a message: "2:30", "half past seven", "a las siete y media", "20 minutes ago"."""

import datetime as dt
import re
from collections.abc import Callable
from typing import NamedTuple

from tenant_app.parsers.answer_extraction.language.numerals import SMALL, SPELLED, value_of
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Utterance

MINUTES_PER_DAY = 24 * 60


class TimeMention(NamedTuple):
    """Holds the times of day that some words can mean."""

    minutes: tuple[int, ...]
    """Minutes since midnight. There are two values if the words do not say morning or afternoon."""
    date: dt.date | None = None
    """The date, if the words count from now, as "an hour ago" does."""


_HOUR = rf"(?P<hour>{SMALL}|noon|midday|midnight)"
# "am", "pm" or "p.m".
_MARK = r"[ap]\.? ?m\b"
# What may follow a time: "o'clock", "ish", and the `part` of the day, such as "pm" or "de la tarde".
_PART = (
    rf"(?: ?o'? ?clock| en punto)?(?:[ -]?ish)?(?P<part> ?{_MARK}| (?:in the|at|de la|por la|en la|del) "
    r"(?:morning|afternoon|evening|night|manana|madrugada|tarde|noche|mediodia|dia))?"
)
# Rules out a number that measures or counts something: "at 40 degrees", "about 6 people".
_COUNTED = (
    r"(?![.,:/]\d| ?[°%$]| ?(?:degrees?|grados?|deg|f|c|ppm|lbs?|pounds?|kg|libras|kilos?"
    r"|people|persons?|ppl|pax"
    r"|guests?|adults?|kids?|children|of|personas?|adultos|ninos|minutes?|mins?|minutos"
    r"|hours?|days?|dias|weeks?"
    r"|years?|anos|cases?|cajas|boxes|dollars|dolares|stars?|estrellas|tables?|seats?|top|more|others?|times"
    r"|veces|percent|below|bajo)\b)"
)
# Looks behind for "at", "@", "las", or the "la" of "la una".
_AT = r"(?:(?<=\bat )|(?<=@ )|(?<=@)|(?<=\blas )|(?<=\bla )(?=una\b|1\b))"
_ABOUT = "|".join(
    rf"(?<=\b{word} )"
    for word in ("around", "about", "after", "before", "by", "until", "till", "since", "say")
)
_MINUTES = rf"(?P<minute>{SMALL}|half|quarter|media|cuarto)"
# Wording that can only be a time.
_SURE = [
    # "half past seven"
    rf"{_MINUTES}(?: minutes?| mins?)?[ -](?P<way>past|after)[ -]{_HOUR}{_PART}",
    # "quarter to six", but not the range "from five to six"
    rf"(?<!from )(?P<minute>quarter|five|ten|twenty(?:[ -]five)?|{SMALL}(?= min)|(?<=at )(?:5|10|20|25))"
    rf"(?: minutes?| mins?)? (?P<way>to|before|till?|of) {_HOUR}{_COUNTED}{_PART}",
    # "cuarto para las seis"
    rf"(?P<minute>cuarto|cinco|diez|veinte|veinticinco) (?P<way>para) las? {_HOUR}{_PART}",
    # "2:30", "14h30" or "2.30 pm"
    rf"(?P<hour>\d\d?)(?::|h|\.(?=\d\d ?{_MARK})| (?=\d\d ?{_MARK})"
    rf"|;)(?P<minute>\d\d)(?::\d\d)?(?!\d){_PART}",
    # "230 pm" or "1430 hours"
    rf"(?P<hour>\d\d?)(?P<minute>\d\d)(?= ?{_MARK}| hours| hrs){_PART}",
    # "las siete y diez"
    rf"{_AT}{_HOUR} (?P<way>y|con|menos) {_MINUTES}{_COUNTED}{_PART}",
    # "siete y media"
    rf"{_HOUR} (?P<way>y|menos) (?P<minute>media|cuarto){_COUNTED}{_PART}",
    # "half seven", which is 7:30
    rf"(?P<minute>half) {_HOUR}{_COUNTED}{_PART}",
    # "seven thirty pm"
    rf"{_HOUR}[ -](?:oh )?(?P<minute>{SPELLED})(?= ?{_MARK}| in the| at night){_PART}",
    # "7 pm", "seven o'clock" or "7 in the morning"
    rf"{_HOUR}(?= ?{_MARK}| ?o'? ?clock| en punto|[ -]?ish\b| (?:in the|at|de la) (?:morning"
    r"|afternoon|evening"
    rf"|night|manana|madrugada|tarde|noche)){_PART}",
    r"(?:12 )?(?P<hour>noon|midday|midnight|mediodia|medianoche)(?:ish)?",
    # "las siete", but not "las dos puertas"
    rf"(?<=\blas ){_HOUR}\b{_COUNTED}(?! (?:mesas|puertas|freidoras|camaras)){_PART}",
]
# Wording that is a time unless it is a reading: "at seven thirty", "around 7.30", "at 7".
_LIKELY = [
    rf"(?:{_AT}|{_ABOUT}|(?<=for )|^){_HOUR}[ -](?P<minute>fifteen|thirty|forty(?:[ -]five)?"
    r"|ten|twenty|fifty)"
    rf"\b{_COUNTED}{_PART}",
    rf"(?:{_AT}|{_ABOUT}|(?<=for ))(?P<hour>\d\d?)[. ](?P<minute>[0-5][05])\b{_COUNTED}{_PART}",
    rf"(?:{_AT}|{_ABOUT}){_HOUR}\b{_COUNTED}{_PART}",
]
# "for 7" at the end of a booking, or just before words that are already claimed.
_BOOKED = [rf"(?:(?<=for )|(?<=\bdo )){_HOUR}\b{_COUNTED}(?= ~|\W*$)"]
# Any number that could be a time: "730" or "7".
_BARE = [rf"(?P<hour>\d\d?)[. ]?(?P<minute>[0-5]\d)\b{_COUNTED}", rf"{_HOUR}\b{_COUNTED}"]
# "20 minutes", "half an hour" or "una hora y media".
_LENGTH = (
    rf"(?P<n>{SMALL}|half an?|an?|media|a couple(?: of)?) (?P<unit>min|hour|hr"
    r"|hora)\w*(?P<half> and a half| y media)?"
)
_FROM_NOW = [
    re.compile(rf"\b{_LENGTH} (?:ago|from now)\b"),
    re.compile(rf"\b(?:hace|in|en|dentro de) (?:about |como |unos |unas )?{_LENGTH}\b"),
    re.compile(r"\b(?:just now|just happened|a moment ago|ahorita mismo|hace un momento|acaba de pasar)\b"),
]
_RULES = {
    kind: [re.compile(rf"(?<![\w:$#])(?<!\d[.,])(?:{pattern})(?!\w)") for pattern in patterns]
    for kind, patterns in (("sure", _SURE), ("likely", _LIKELY), ("booked", _BOOKED), ("bare", _BARE))
}
_NAMED = {"noon": 12, "midday": 12, "mediodia": 12, "midnight": 0, "medianoche": 0}
_FRACTIONS = {"half": 30, "media": 30, "quarter": 15, "cuarto": 15}


def _clock(match: re.Match[str]) -> TimeMention | None:
    """Return the time that a match means, or None if there is no such time."""
    groups = match.groupdict()
    words, part = match["hour"], (groups.get("part") or "").strip()
    hour = _NAMED[words] if words in _NAMED else int(value_of(words))
    minute = _FRACTIONS.get(given := groups.get("minute") or "0") or int(value_of(given))
    if hour > 23 or minute > 59:
        return None
    if groups.get("way") in ("to", "before", "til", "till", "of", "para", "menos"):
        minute = -minute
    if words in _NAMED or hour > 12 or hour == 0:
        hours = [hour]
    elif re.search(r"night|noche", part) and (hour == 12 or hour < 5):
        hours = [hour % 12]
    elif part:
        early = re.search(r"^a\.? ?m|morning|manana|madrugada", part) or (
            part.endswith("dia") and 6 < hour < 12
        )
        hours = [hour % 12 + (0 if early else 12)]
    else:
        # A leading zero, as in "07:30", implies the 24-hour clock.
        hours = [hour] if words.startswith("0") else [hour % 12, hour % 12 + 12]
    return TimeMention(tuple((candidate * 60 + minute) % MINUTES_PER_DAY for candidate in hours))


def _from_now(match: re.Match[str], now: dt.datetime) -> TimeMention:
    length = 0.0
    if count := match.groupdict().get("n"):
        rough = {"a": 1, "an": 1, "half": 0.5, "media": 0.5}.get(count.split()[0])
        length = (2 if "couple" in count else rough or value_of(count)) + (0.5 if match["half"] else 0)
        length *= (1 if match["unit"] == "min" else 60) * (-1 if re.search("ago|hace", match[0]) else 1)
    # Through UTC, so that an hour ago is right on the night when clocks change.
    shift = dt.timedelta(minutes=length)
    then = (now.astimezone(dt.UTC) + shift).astimezone(now.tzinfo) if now.tzinfo else now + shift
    return TimeMention((then.hour * 60 + then.minute,), then.date())


def times_in(
    said: Utterance, now: dt.datetime, kind: str, wanted: Callable[[int, int], bool] = lambda start, end: True
) -> list[FoundValue]:
    """Claim and return the times of one kind, other than those whose span `wanted` refuses.

    The kinds are `sure` ("2:30"), `likely` ("at 2"), `booked` ("for 2") and `bare` ("2").
    """
    found = []
    for pattern in _RULES[kind]:
        for match in pattern.finditer(said.unread):
            if (clock := _clock(match)) and wanted(*match.span()):
                said.claim(*match.span())
                found.append(FoundValue(clock, *match.span()))
    for pattern in _FROM_NOW if kind == "sure" else ():
        for match in pattern.finditer(said.unread):
            said.claim(*match.span())
            found.append(FoundValue(_from_now(match, now), *match.span()))
    return found
