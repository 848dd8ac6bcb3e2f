"""What a cell's text is as an answer to its column's question."""

import datetime as dt
import re
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NamedTuple

from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.choices import Pick, YesNo
from tenant_app.definition.fields.measures import Measure
from tenant_app.definition.fields.moments import Date, DateAndTime, Moment, Time
from tenant_app.definition.fields.options import FromOptions
from tenant_app.definition.fields.words import Email, Phone, ShortText, WebAddress
from tenant_app.definition.messages import Message
from tenant_app.definition.numbers import read_temperature
from tenant_app.definition.text import folded, tidy
from tenant_app.spreadsheets import amounts, moments, phones, picks

Setting = Literal["day_first", "decimal_comma"]


class Depends(NamedTuple):
    """What a cell is under each value of a setting that gives it a meaning."""

    setting: Setting
    raws: dict[bool, Any]


_NEVER_WORDS = (Phone, Email, WebAddress, Measure, Moment, YesNo, FromOptions)
_NOTHING = re.compile(r"[-–—]+|n/?a|n/d|s/n|none|null|nan|ningun[oa]|no aplica|\$ ?-")
_ERROR = re.compile(
    r"#{3,}|#[¡¿]?(?:N/[AD]|REF!|VALUE!|VALOR!|DIV/0!|NAME\?|NOMBRE\?|NUM!|NULL!|NULO!|SPILL!|ERROR!)"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_ADDRESS = re.compile(r"mailto:(.*)|[^<>@]*<([^<>]*)>", re.IGNORECASE)
_SHORTENED = re.compile(r"\d[.,]\d{1,5}E\+\d\d")
_DEGREES = re.compile(r"(.*?) ?[°º]? ?([CF]?)", re.IGNORECASE)


def reader(question: Question) -> Callable[[str], Any]:
    """A function from a cell's text to what `question.accept` takes, or to a `Depends` of that.

    It gives None for the likes of "N/A", and raises `Unreadable`.
    """
    convert = _converter(question)
    has_blanks = isinstance(question, _NEVER_WORDS)
    options = picks.Options(question) if isinstance(question, FromOptions) else None

    def read(typed: str) -> Any:
        if len(typed) > (limit := limits.current().answer_length):
            raise Unreadable(Message("Use at most %(limit)s characters.", limit=limit))
        if _ERROR.fullmatch(typed):
            raise Unreadable(Message("The spreadsheet has an error here instead of a value."))
        if _CONTROL.search(typed):
            raise Unreadable(Message("This holds a character that cannot be shown. Type it again."))
        if has_blanks and _NOTHING.fullmatch(folded(typed)):
            return options.find(typed) if options else None
        return convert(typed)

    return read


def day_within(typed: str) -> Depends | None:
    """The date in a cell that may hold only a time."""
    days = moments.split(typed).days
    return Depends("day_first", {first: day.isoformat() for first, day in days.items()}) if days else None


def _converter(question: Question) -> Callable[[str], Any]:
    match question:
        case Phone():
            return partial(phones.restored, region=question.region)
        case Email():
            return _address
        case ShortText():
            return _line
        case Measure():
            return partial(_number, question)
        case Date():
            return partial(_date, question)
        case Time():
            return partial(_time, question)
        case DateAndTime():
            return partial(_date_and_time, question)
        case YesNo():
            return picks.yes_or_no
        case FromOptions() if question.multiple:
            return picks.Options(question).several
        case FromOptions() if type(question).parse is Pick.parse:
            return picks.Options(question).one
        case FromOptions():
            # It has its own way with words that are not among its options.
            options = picks.Options(question)
            return lambda typed: options.find(typed) or typed
    return str


def _line(typed: str) -> str:
    if _SHORTENED.fullmatch(typed):
        raise Unreadable(
            Message("The spreadsheet shortened this number. Format the column as text, and type it again.")
        )
    return tidy(typed)


def _address(typed: str) -> str:
    wrapped = _ADDRESS.fullmatch(typed)
    return (wrapped[1] or wrapped[2] or typed) if wrapped else typed.rstrip(";,")


def _number(question: Measure, typed: str) -> Depends:
    if not question.degrees:
        return Depends("decimal_comma", amounts.readings(typed, question.suffix))
    reading = _DEGREES.fullmatch(tidy(typed))
    assert reading, "the pattern matches any single line"
    return Depends(
        "decimal_comma",
        {
            comma: read_temperature(f"{degrees}{reading[2]}", question.degrees, "en")
            for comma, degrees in amounts.readings(reading[1]).items()
        },
    )


def _date(question: Date, typed: str) -> Depends:
    if not (day := day_within(typed)):
        raise Unreadable(question.advice)
    return day


def _clock(question: Time | DateAndTime, text: str) -> dt.time:
    if (time := moments.time_of_day(text)) is None:
        raise Unreadable(question.advice)
    return time


def _time(question: Time, typed: str) -> str:
    return _clock(question, moments.split(typed).time).isoformat()


def _date_and_time(question: DateAndTime, typed: str) -> Depends:
    days, text = moments.split(typed)
    if not days:
        raise Unreadable(question.advice)
    # A spreadsheet cannot tell midnight from no time at all.
    time = _clock(question, text or "00:00")
    return Depends("day_first", {first: f"{day}T{time}" for first, day in days.items()})
