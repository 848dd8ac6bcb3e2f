"""The kinds of variable: how each is asked for, and how it is printed.

A variable is asked for as a form's question, so that forms' parsing, inputs and conditions all serve here.
"""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any, Literal, NamedTuple, Self

import pydantic
from babel import dates, localedata, numbers

from tenant_app.definition import schema
from tenant_app.definition.conditions import Part
from tenant_app.definition.faults import Faulty, Unreadable
from tenant_app.definition.fields.base import Key
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Text, pick

KindName = Literal["text", "number", "date", "currency", "boolean", "image", "table"]
ColumnKind = Literal["text", "number", "date", "currency", "boolean", "amount"]

FAILED_CELLS = "_failed"
"""Under this name a row of a form's table lists the columns in which it failed. No key can be the same."""


class Locale(NamedTuple):
    language: str
    currency: str

    @property
    def name(self) -> str:
        """The language as the currency's country writes it: Spanish with dollars is 21.50, and not 21,50."""
        regional = f"{self.language}_{self.currency[:2]}"
        return regional if localedata.exists(regional) else self.language


Format = Callable[[Any, Locale], str]


def _rounded(value: Any, places: int) -> Decimal:
    """Halves go up, as on a bill."""
    with localcontext(prec=80):
        return Decimal(str(value)).quantize(Decimal(10) ** -places, ROUND_HALF_UP) + 0  # Never minus zero.


def _decimal(pattern: str, places: int) -> Format:
    return lambda value, at: numbers.format_decimal(_rounded(value, places), pattern, locale=at.name)


def _date(length: str) -> Format:
    return lambda value, at: dates.format_date(dt.date.fromisoformat(value), length, locale=at.name)


def in_cents(value: Any, currency: str) -> Decimal:
    return _rounded(value, numbers.get_currency_precision(currency))


def _money(format_type: Literal["standard", "name"], pattern: str | None = None) -> Format:
    return lambda value, at: numbers.format_currency(
        in_cents(value, at.currency), at.currency, pattern, at.name, format_type=format_type
    )


@dataclass(frozen=True)
class Kind:
    label: Message
    asked_as: str
    """A field type."""
    formats: Mapping[str, Format]
    """The first is the usual one."""
    example: Any = None


KINDS: dict[str, Kind] = {
    "text": Kind(
        Message("Text"),
        "text",
        {
            "line": lambda value, _: value,
            "lines": lambda value, _: value,
            "capitals": lambda value, _: value.upper(),
        },
    ),
    "number": Kind(
        Message("Number"),
        "number",
        {
            "plain": _decimal("#,##0.######", 6),
            "whole": _decimal("#,##0", 0),
            "two_places": _decimal("#,##0.00", 2),
            "percent": lambda value, at: f"{_decimal('#,##0.##', 2)(value, at)}%",
        },
        12,
    ),
    "date": Kind(
        Message("Date"),
        "date",
        {name: _date(name) for name in ("long", "full", "medium", "short")},
        "2027-03-15",
    ),
    "currency": Kind(
        Message("Currency"),
        "number",
        {
            "symbol": _money("standard"),
            "code": _money("standard", "#,##0.00 ¤¤"),
            "name": _money("name"),
        },
        1250.5,
    ),
    "boolean": Kind(
        Message("Yes or no"),
        "boolean",
        {
            "words": lambda value, _: str(Message("Yes") if value else Message("No")),
            "box": lambda value, _: "☑" if value else "☐",
        },
        True,
    ),
    "image": Kind(Message("Image"), "image", {}),
    "table": Kind(Message("Table"), "table", {}),
}
COLUMN_KINDS = {name: KINDS[name].label for name in ("text", "number", "date", "currency", "boolean")} | {
    "amount": Message("Number × price")
}
_TEXT_FORMATS = {
    "line": Message("One line"),
    "lines": Message("Several lines"),
    "capitals": Message("In capitals"),
}


def format_names(kind: str, locale: Locale) -> dict[str, str]:
    """Each by an example of it."""
    if kind == "text":
        return {name: str(label) for name, label in _TEXT_FORMATS.items()}
    example = 1234.5 if kind == "number" else KINDS[kind].example
    return {name: show(example, locale) for name, show in KINDS[kind].formats.items()}


class Column(Part):
    key: Key
    kind: ColumnKind
    label: Text

    @property
    def adds_up(self) -> bool:
        return self.kind in ("number", "currency", "amount")

    @property
    def use(self) -> "Use":
        return Use(key=self.key, kind="currency" if self.kind == "amount" else self.kind, label=self.label)


class Use(Part):
    """A variable, as one version of a document has it."""

    key: Key
    kind: KindName
    label: Text
    description: Text | None = None
    format: str = ""
    columns: list[Column] = pydantic.Field(default_factory=list, max_length=20)
    options: dict[str, Text] = pydantic.Field(default_factory=dict, max_length=500)
    """For a form's question that has them."""
    unit: str = pydantic.Field("", max_length=20)
    sample: pydantic.JsonValue = None
    usual: pydantic.JsonValue = None
    """The variable's default."""
    required: bool = False
    default: pydantic.JsonValue = None
    """The document's own, which comes before the variable's."""
    own_format: str = ""

    @pydantic.model_validator(mode="after")
    def _can_be_asked(self) -> Self:
        if {self.format, self.own_format} - {"", *KINDS[self.kind].formats}:
            raise Unreadable(Message("Use one of: %(choices)s.", choices=", ".join(KINDS[self.kind].formats)))
        try:
            schema.parse_field(self.question())
        except Faulty as faulty:
            raise Unreadable(faulty.faults[0].message) from None
        return self

    @property
    def usual_format(self) -> str:
        return self.format or next(iter(KINDS[self.kind].formats), "")

    def sample_in(self, language: str) -> Any:
        return self.sample.get(language) if isinstance(self.sample, dict) else self.sample

    def question(self, currency: str = "") -> dict[str, Any]:
        asked: dict[str, Any] = {
            "key": self.key,
            "type": KINDS[self.kind].asked_as,
            "label": self.label,
            "help": self.description,
        }
        if self.kind == "text" and self.options:
            return asked | {
                "type": "select",
                "options": [{"value": one, "label": label} for one, label in self.options.items()],
            }
        given = (column.use.question(currency) for column in self.columns if column.kind != "amount")
        particular: dict[str, dict[str, Any]] = {
            "text": {"type": "textarea" if (self.own_format or self.format) == "lines" else "text"},
            "number": {"unit": self.unit},
            "currency": {"unit": currency},
            "image": {"max": 1},
            "table": {"columns": list(given)},
        }
        return asked | particular.get(self.kind, {})

    def printed(self, value: Any, locale: Locale) -> str:
        """A form's answer may have another kind than when the document was made, and then comes as words."""
        formats = KINDS[self.kind].formats
        if value is None or not formats:
            return ""
        if isinstance(value, str) and value in self.options:
            value = pick(self.options[value], [locale.language])
        show = formats[self.own_format or self.usual_format]
        return value.text if isinstance(value, Words) else f"{show(value, locale)} {self.unit}".rstrip()


class Words(NamedTuple):
    """A value that is printed as it is, whatever the variable's kind."""

    text: str


def as_definition(uses: Iterable[Use], currency: str = "", required: Iterable[str] = ()) -> Definition:
    needed = set(required)
    fields = [use.question(currency) | {"required": use.key in needed} for use in uses]
    return schema.stored({"format": 1, "title": "-", "fields": fields})
