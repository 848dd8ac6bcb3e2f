"""Find a spreadsheet's header row, and match each header to the expected column that it names."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from tenant_app.definition.text import single_line, texts_by_language
from tenant_app.parsers.spreadsheets import cells, size_limits
from tenant_app.parsers.spreadsheets.cells import Cell
from tenant_app.parsers.spreadsheets.columns import ImportColumn
from tenant_app.parsers.spreadsheets.spelling_keys import letters_key, singular_key

_LONGEST = 500
_CONTINUES = 10
"""The distance of a header from `continued_by`, which is more than that of any other match."""
# A remark in brackets, as in "Price ($)" or "Phone [mobile]".
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# An e-mail address, a phone number or a date, none of which a header would be.
_LOOKS_LIKE_DATA = re.compile(r"\S+@\S+\.\w+|[\d ()+./:-]{7,}")


class HeaderMatch(NamedTuple):
    """Names the expected column that a header matches, and how closely."""

    distance: int
    """0 for the column's key, 1 for its label and 2 for another name. A loose match adds 3."""
    key: str


class HeaderMatcher:
    """Matches the headers in a file to the columns that an import expects."""

    def __init__(self, columns: Sequence[ImportColumn]) -> None:
        spellings = [
            *((0, column.key, column) for column in columns),
            *(
                (1, label, column)
                for column in columns
                for label in texts_by_language(column.question.label).values()
            ),
            *((2, other, column) for column in columns for other in column.also),
            *((_CONTINUES, other, column) for column in columns for other in column.continued_by),
        ]
        self._exact: dict[str, HeaderMatch] = {}
        self._loose: dict[str, HeaderMatch] = {}
        for distance, words, column in spellings:
            self._exact.setdefault(letters_key(words), HeaderMatch(distance, column.key))
            self._loose.setdefault(singular_key(words), HeaderMatch(distance + 3, column.key))
            self._loose.setdefault(singular_key(_ASIDE.sub("", words)), HeaderMatch(distance + 3, column.key))
        self._exact.pop("", None)
        self._loose.pop("", None)

    def match(self, header: str) -> HeaderMatch | None:
        """Return the column that a header names. `Price ($)`, `PRICES` and `Price / Precio` all name one."""
        if not header or len(header) > _LONGEST:
            return None
        if found := self._exact.get(letters_key(header)) or self._loose.get(
            singular_key(_ASIDE.sub("", header))
        ):
            return found
        parts = [self._loose.get(singular_key(part)) for part in re.split(r"[/\n]", header)]
        return parts[0] if all(parts) and len({part.key for part in parts if part}) == 1 else None

    def continues(self, header: str, key: str) -> bool:
        """Return whether the header names text to append to this column, such as a last name."""
        found = self.match(header)
        return found is not None and found.key == key and found.distance >= _CONTINUES

    def knows(self, header: str) -> bool:
        return self.match(cells.text(header)) is not None


class Header(NamedTuple):
    """Holds a row that may be the header, and the expected columns that its cells name."""

    at: int
    """The index of its row."""
    texts: list[str]
    mapping: dict[int, str]
    """The key of an expected column, by the index of the cell that names it."""
    passed_over: dict[int, int]
    """Maps the index of each ignored cell to that of a closer match for the same column."""
    distance: int

    @property
    def width(self) -> int:
        return sum(map(bool, self.texts))

    @property
    def fit(self) -> tuple[int, int, int]:
        """Return a sort key: first the columns named, then having several cells, then close matches."""
        return len(set(self.mapping.values())), min(self.width, 2), -self.distance

    @property
    def holds_data(self) -> bool:
        return any(_LOOKS_LIKE_DATA.fullmatch(text[:_LONGEST]) for text in self.texts)

    @property
    def is_data(self) -> bool:
        """Return whether this row seems to be data, so that the file has no header at all."""
        return not self.mapping and self.holds_data


def find_header(rows: list[list[Cell]], names: HeaderMatcher) -> Header:
    """Return the row near the top that names the most columns.

    If none names any, return the first that is more than half as wide as the widest.
    """
    filled = ((at, row) for at, row in enumerate(rows) if cells.filled(row))
    candidates = [_as_header(at, row, names) for at, row in islice(filled, size_limits.NON_DATA_ROWS)]
    widest = max(header.width for header in candidates)
    likeliest = next(header for header in candidates if header.width * 2 > widest)
    best = max(candidates, key=lambda header: header.fit)
    if len(best.mapping) > 1:
        return best
    # One known word may be chance: a title such as "Contacts", or a cell such as "Vendor" among the data.
    is_title = best.width == 1 and best.distance > 1
    if best.mapping and best.at < likeliest.at and not is_title:
        return best
    is_first_of_its_width = all(header.width < best.width for header in candidates if header.at < best.at)
    if best.mapping and (widest == 1 or (best.width > 1 and is_first_of_its_width and not best.holds_data)):
        return best
    return likeliest


def _as_header(at: int, row: list[Cell], names: HeaderMatcher) -> Header:
    texts = [cells.text(cell) for cell in row]
    matches = sorted((found, index) for index, text in enumerate(texts) if (found := names.match(text)))
    first: dict[str, int] = {}
    mapping, passed_over, distance = {}, {}, 0
    for found, index in matches:
        winner = first.setdefault(found.key, index)
        # Two identical headers cannot be told apart, so both are read. A row in which they differ is faulty.
        if letters_key(texts[index]) == letters_key(texts[winner]) or found.distance >= _CONTINUES:
            mapping[index] = found.key
            distance += found.distance
        else:
            passed_over[index] = winner
    return Header(
        at, [single_line(text) for text in texts], dict(sorted(mapping.items())), passed_over, distance
    )
