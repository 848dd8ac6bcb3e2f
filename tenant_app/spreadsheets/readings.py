"""What reading a file takes and gives."""

from dataclasses import dataclass, field
from typing import Any

import pydantic

from tenant_app.definition.fields import Question
from tenant_app.definition.messages import Message
from tenant_app.spreadsheets.answers import Setting


class Choices(pydantic.BaseModel):
    """What a person has settled. Whatever is None is worked out from the file."""

    sheet: int | None = None
    mapping: dict[int, str] | None = None
    """Column keys by the index of the file's column, in place of the guess. Unknown ones are ignored."""
    day_first: bool | None = None
    decimal_comma: bool | None = None


@dataclass
class Row:
    number: int
    """As the person sees it in their spreadsheet."""
    values: dict[str, Any] = field(default_factory=dict)
    """By column key, the answer in each cell that is not empty and could be read."""
    faults: dict[str, Message] = field(default_factory=dict)
    """By column key. A fault of the whole row is under the first mapped column."""
    typed: dict[str, str] = field(default_factory=dict)
    """By column key, the text of each mapped cell that is not empty."""
    doubted: set[str] = field(default_factory=set)
    """The keys that have neither a value nor a fault until a `Doubt` is settled."""


@dataclass(frozen=True)
class Doubt:
    """The first cell that has two meanings, which the rest of the file does not decide between."""

    setting: Setting
    """The one of `Choices` that settles it."""
    row: int
    header: str
    typed: str
    question: Question
    if_true: Any
    if_false: Any


@dataclass(frozen=True)
class Reading:
    sheets: list[str]
    sheet: int
    headers: list[str]
    examples: list[str]
    """The first cell that is not empty under each header."""
    mapping: dict[int, str]
    rows: list[Row]
    doubts: list[Doubt]
    """At most one for each setting. While there is one, nothing may be imported."""
    notes: list[Message] = field(default_factory=list)
    """What was left out and why, such as a row of totals. Show them with the rows."""
