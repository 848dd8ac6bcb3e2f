"""What printed pages are made of. `templates/core/_print.html` draws these."""

import base64
import io
import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from PIL import Image

SHORT = 600
"""Kept with more text than this, a heading would take it along to the next page and leave this one empty."""

_CELL_POINTS = 9.5
_CELL_PADDING = 12
_CELL_LINES = 20


class Piece(NamedTuple):
    text: str
    bold: bool = False
    italic: bool = False
    underline: bool = False
    counter: str = ""
    """`page` or `pages`, in place of a text."""
    failed: bool = False


Paragraph = list[Piece]
Cell = list[Paragraph]


def paragraphs(text: str, **style: bool) -> list[Paragraph]:
    return [[Piece(line, **style)] for line in text.splitlines() if line.strip()]  # type: ignore[arg-type]


def length(some: Sequence[Paragraph]) -> int:
    return sum(len(piece.text) for paragraph in some for piece in paragraph)


def clipped(some: Sequence[Paragraph], most: int) -> list[Paragraph]:
    """For a place that has room for only so many characters."""

    def fitted(paragraph: Paragraph) -> Paragraph:
        first, *rest = _cut(paragraph, most // len(some))
        return [*first, Piece("…")] if rest else first

    return list(map(fitted, some)) if length(some) > most else list(some)


def direction(text: str) -> str | None:
    """By its first letter. It is never `ltr`, on which the engine forgets an alignment to the right."""
    kinds = (kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL"))
    return None if next(kinds, "L") == "L" else "rtl"


class Picture(NamedTuple):
    url: str
    width: float
    height: float

    @classmethod
    def within(cls, content: bytes, width: float, height: float) -> "Picture":
        """As large as fits in so many points, in its own proportions."""
        with Image.open(io.BytesIO(content)) as image:
            scale, kind = min(width / image.width, height / image.height), image.get_format_mimetype()
            size = (max(round(side * scale, 2), 1) for side in image.size)
        return cls(f"data:{kind};base64,{base64.b64encode(content).decode()}", *size)


class Row(NamedTuple):
    cells: Sequence[Cell]
    continues: bool
    """Whether the next row is the rest of this one."""


@dataclass(frozen=True)
class Table:
    widths: Sequence[float]
    """In points."""
    aligns: Sequence[str]
    header: Sequence[Cell]
    body: Sequence[Sequence[Cell]]

    @property
    def heading(self) -> list[Cell]:
        """It repeats on every page, so only so much of it is printed."""
        return [next(_parts(cell, width, 5)) for cell, width in zip(self.header, self.widths, strict=False)]

    @property
    def rows(self) -> Iterator[Row]:
        """The engine shrinks a row that is taller than a page, so a long one goes on in further rows."""
        for cells in self.body:
            parts = (_parts(cell, width, _CELL_LINES) for cell, width in zip(cells, self.widths, strict=True))
            rows = list(zip_longest(*parts, fillvalue=list[Paragraph]()))
            yield from (Row(row, row is not rows[-1]) for row in rows)


def _parts(cell: Cell, width: float, most_lines: int) -> Iterator[Cell]:
    """Each takes at most so many lines, even if every letter is as wide as it is tall."""
    per_line = max(int((width - _CELL_PADDING) / _CELL_POINTS), 1)
    part: Cell = []
    lines = 0
    for paragraph in (short for whole in cell for short in _cut(whole, per_line * most_lines)):
        needed = math.ceil(length([paragraph]) / per_line) or 1
        if part and lines + needed > most_lines:
            yield part
            part, lines = [], 0
        part, lines = [*part, paragraph], lines + needed
    yield part


def _cut(paragraph: Paragraph, most: int) -> Iterator[Paragraph]:
    """After a sentence if that wastes little room, else at a space if there is one."""
    kept: Paragraph = []
    for piece in paragraph:
        text = piece.text
        while len(text) > (room := most - length([kept])):
            stop = text.rfind(". ", room // 2, room + 1)
            at = stop + 2 if stop >= 0 else text.rfind(" ", 0, room + 1) + 1 or (0 if kept else room)
            yield [*kept, piece._replace(text=text[:at])]
            kept, text = [], text[at:]
        kept.append(piece._replace(text=text))
    yield kept
