"""Dates and times of day. They stay as typed, in no time zone."""

import datetime as dt
import re
from typing import Any, ClassVar

from babel.dates import format_date, format_time

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.base import EQUALITY, ORDER, PRESENCE, Question, register
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages


class Moment(Question):
    group = Message("Date and time")
    widget = "fields/_input.html"
    operators = (*EQUALITY, *ORDER, *PRESENCE)
    input_type: ClassVar[str]
    shape: ClassVar[re.Pattern[str]]
    advice: ClassVar[Message]

    def normalize(self, text: str) -> str:
        """The ISO form, which sorts as text. Raises `ValueError` for the likes of 30 February."""
        raise NotImplementedError

    def parse(self, raw: Any, languages: Languages) -> str:
        if not isinstance(raw, str) or not self.shape.fullmatch(raw.strip()):
            raise Unreadable(self.advice)
        try:
            return self.normalize(raw.strip())
        except ValueError:
            raise Unreadable(self.advice) from None


@register
class Date(Moment):
    name = Message("Date")
    icon = "calendar"
    input_type = "date"
    shape = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
    advice = Message("Enter a date, such as 2026-03-31.")
    type: str = "date"

    def normalize(self, text: str) -> str:
        return dt.date.fromisoformat(text).isoformat()

    def display(self, answer: str, languages: Languages) -> str:
        return format_date(dt.date.fromisoformat(answer), locale=languages[0])


@register
class Time(Moment):
    name = Message("Time")
    icon = "clock"
    input_type = "time"
    shape = re.compile(r"\d?\d:\d\d(:\d\d)?", re.ASCII)
    advice = Message("Enter a time, such as 14:30.")
    type: str = "time"

    def normalize(self, text: str) -> str:
        hour, minute, second = map(int, [*text.split(":"), "0"][:3])
        return dt.time(hour, minute, second).isoformat("seconds" if second else "minutes")

    def display(self, answer: str, languages: Languages) -> str:
        time = dt.time.fromisoformat(answer)
        return format_time(time, "medium" if time.second else "short", locale=languages[0])
