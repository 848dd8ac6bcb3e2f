"""Which row is the header, and which column each of its cells names."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from tenant_app.definition.text import tidy, variants
from tenant_app.spreadsheets import cells, sizes
from tenant_app.spreadsheets.cells import Cell
from tenant_app.spreadsheets.columns import Column
from tenant_app.spreadsheets.spellings import letters, singular

_LONGEST = 500
_CONTINUES = 10
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LOOKS_LIKE_DATA = re.compile(r"\S+@\S+\.\w+|[\d ()+./:-]{7,}")


class Match(NamedTuple):
    distance: int
    """0 for a column's own key, and more for each step away from that."""
    key: str


class Names:
    """The headers that name some columns."""

    def __init__(self, columns: Sequence[Column]) -> None:
        spellings = [
            *((0, column.key, column) for column in columns),
            *((1, label, column) for column in columns for label in variants(column.question.label).values()),
            *((2, other, column) for column in columns for other in column.also),
            *((_CONTINUES, other, column) for column in columns for other in column.continued_by),
        ]
        self._exact: dict[str, Match] = {}
        self._loose: dict[str, Match] = {}
        for distance, words, column in spellings:
            self._exact.setdefault(letters(words), Match(distance, column.key))
            self._loose.setdefault(singular(words), Match(distance + 3, column.key))
            self._loose.setdefault(singular(_ASIDE.sub("", words)), Match(distance + 3, column.key))
        self._exact.pop("", None)
        self._loose.pop("", None)

    def match(self, header: str) -> Match | None:
        """`Price ($)`, `PRICES` and `Price / Precio` all name the price."""
        if not header or len(header) > _LONGEST:
            return None
        if found := self._exact.get(letters(header)) or self._loose.get(singular(_ASIDE.sub("", header))):
            return found
        parts = [self._loose.get(singular(part)) for part in re.split(r"[/\n]", header)]
        return parts[0] if all(parts) and len({part.key for part in parts if part}) == 1 else None

    def continues(self, header: str, key: str) -> bool:
        found = self.match(header)
        return found is not None and found.key == key and found.distance >= _CONTINUES

    def knows(self, header: str) -> bool:
        return self.match(cells.text(header)) is not None


class Header(NamedTuple):
    at: int
    """The index of its row."""
    texts: list[str]
    mapping: dict[int, str]
    passed_over: dict[int, int]
    """Columns that name what a better-named one already does, each with that one."""
    distance: int

    @property
    def width(self) -> int:
        return sum(map(bool, self.texts))

    @property
    def fit(self) -> tuple[int, int, int]:
        return len(set(self.mapping.values())), min(self.width, 2), -self.distance

    @property
    def holds_data(self) -> bool:
        return any(_LOOKS_LIKE_DATA.fullmatch(one[:_LONGEST]) for one in self.texts)

    @property
    def is_data(self) -> bool:
        """Whether the file seems to have no header at all."""
        return not self.mapping and self.holds_data


def find(rows: list[list[Cell]], names: Names) -> Header:
    """The row that names the most columns. If none does, the first that is as wide as a table's."""
    filled = ((at, row) for at, row in enumerate(rows) if cells.filled(row))
    candidates = [_as_header(at, row, names) for at, row in islice(filled, sizes.ROWS_AROUND)]
    widest = max(one.width for one in candidates)
    likeliest = next(one for one in candidates if one.width * 2 > widest)
    best = max(candidates, key=lambda one: one.fit)
    if len(best.mapping) > 1:
        return best
    # One known word may be chance: a title such as "Contacts", or a cell such as "Vendor" among the data.
    is_title = best.width == 1 and best.distance > 1
    if best.mapping and best.at < likeliest.at and not is_title:
        return best
    is_first_of_its_width = all(one.width < best.width for one in candidates if one.at < best.at)
    if best.mapping and (widest == 1 or (best.width > 1 and is_first_of_its_width and not best.holds_data)):
        return best
    return likeliest


def _as_header(at: int, row: list[Cell], names: Names) -> Header:
    texts = [cells.text(cell) for cell in row]
    matches = sorted((found, index) for index, one in enumerate(texts) if (found := names.match(one)))
    first: dict[str, int] = {}
    mapping, passed_over, distance = {}, {}, 0
    for found, index in matches:
        winner = first.setdefault(found.key, index)
        # Nothing tells twins apart, so both are read, and a row in which they differ is faulty.
        if letters(texts[index]) == letters(texts[winner]) or found.distance >= _CONTINUES:
            mapping[index] = found.key
            distance += found.distance
        else:
            passed_over[index] = winner
    return Header(at, [tidy(one) for one in texts], dict(sorted(mapping.items())), passed_over, distance)
