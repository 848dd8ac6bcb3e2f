"""Models the text, pictures and tables of a PDF, and cuts long content so that it fits on a page.

`templates/core/_print.html` draws these. Sizes are in points.
"""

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
"""The most characters to keep on one page with a heading.

With more, the heading would take the text along to the next page and leave this one empty.
"""

_CELL_POINTS = 9.5
_CELL_PADDING = 12
_CELL_LINES = 20


class Piece(NamedTuple):
    """A run of text in one style."""

    text: str
    bold: bool = False
    italic: bool = False
    underline: bool = False
    counter: str = ""
    """`page` or `pages`, to print the page number or the page count in place of a text."""
    failed: bool = False


Paragraph = list[Piece]
Cell = list[Paragraph]


def paragraphs(text: str, **style: bool) -> list[Paragraph]:
    """Return a paragraph in this style for each line of the text that is not blank."""
    return [[Piece(line, **style)] for line in text.splitlines() if line.strip()]  # type: ignore[arg-type]


def length(some: Sequence[Paragraph]) -> int:
    """Count the characters in these paragraphs."""
    return sum(len(piece.text) for paragraph in some for piece in paragraph)


def clipped(some: Sequence[Paragraph], most: int) -> list[Paragraph]:
    """Shorten the paragraphs to about `most` characters in all, with an ellipsis where one is cut."""

    def fitted(paragraph: Paragraph) -> Paragraph:
        first, *rest = _cut(paragraph, most // len(some))
        return [*first, Piece("…")] if rest else first

    return list(map(fitted, some)) if length(some) > most else list(some)


def direction(text: str) -> str | None:
    """Return "rtl" if the text's first letter is written right to left, and otherwise None.

    It never returns "ltr", which makes the engine forget an alignment to the right.
    """
    kinds = (kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL"))
    return None if next(kinds, "L") == "L" else "rtl"


class Picture(NamedTuple):
    """An image as a data: URL, with the size to print it at."""

    url: str
    width: float
    height: float

    @classmethod
    def within(cls, content: bytes, width: float, height: float) -> "Picture":
        """Return the image as large as fits in this width and height, in its own proportions."""
        with Image.open(io.BytesIO(content)) as image:
            scale, kind = min(width / image.width, height / image.height), image.get_format_mimetype()
            size = (max(round(side * scale, 2), 1) for side in image.size)
        return cls(f"data:{kind};base64,{base64.b64encode(content).decode()}", *size)


class Row(NamedTuple):
    """One printed row of a table."""

    cells: Sequence[Cell]
    continues: bool
    """Whether the next row is the rest of this one."""


@dataclass(frozen=True)
class Table:
    """A table to print, whose long rows are split so that each fits on a page."""

    widths: Sequence[float]
    aligns: Sequence[str]
    header: Sequence[Cell]
    body: Sequence[Sequence[Cell]]

    @property
    def heading(self) -> list[Cell]:
        """Return the header's cells, cut to five lines, since they repeat on every page."""
        return [next(_parts(cell, width, 5)) for cell, width in zip(self.header, self.widths, strict=False)]

    @property
    def rows(self) -> Iterator[Row]:
        """Yield the rows to print.

        The engine shrinks a row taller than a page, so a long one becomes several.
        """
        for cells in self.body:
            parts = (_parts(cell, width, _CELL_LINES) for cell, width in zip(cells, self.widths, strict=True))
            rows = list(zip_longest(*parts, fillvalue=list[Paragraph]()))
            yield from (Row(row, row is not rows[-1]) for row in rows)


def _parts(cell: Cell, width: float, most_lines: int) -> Iterator[Cell]:
    """Split a cell into parts of at most `most_lines`, even if each letter is as wide as it is tall."""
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
    """Split a paragraph into ones of about `most` characters or fewer.

    It breaks after a sentence if that wastes little room, and otherwise at a space if there is one.
    """
    kept: Paragraph = []
    for piece in paragraph:
        text = piece.text
        while len(text) > (room := most - length([kept])):
            stop = text.rfind(". ", room // 2, room + 1)
            after_space = text.rfind(" ", 0, room + 1) + 1
            # A word that does not fit goes to the next part, and is broken only if it fills one alone.
            at = stop + 2 if stop >= 0 else after_space or (0 if kept else room)
            yield [*kept, piece._replace(text=text[:at])]
            kept, text = [], text[at:]
        kept.append(piece._replace(text=text))
    yield kept
