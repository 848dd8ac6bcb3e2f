"""Work out which rows of a spreadsheet make up one document, when each row is a line of its table.

People lay such a file out in several ways. They repeat a letter's details, such as the client and the date,
on each of its rows, or only some of them, or write them once and leave the cells below blank. A column of PDF
numbers settles it where the details cannot.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from tenant_app.definition.messages import Message
from tenant_app.documents.pdfs.batch_columns import NUMBER_KEY
from tenant_app.parsers.spreadsheets.row_reader import ParsedRow


@dataclass
class RowGroup:
    """The rows of one document, and the details that they give between them."""

    rows: list[ParsedRow] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    disagreements: dict[int, dict[str, Message]] = field(default_factory=dict)
    """By row number and key, the faults of details that contradict an earlier row's."""
    strays: list[int] = field(default_factory=list)
    """The numbers of rows outside it that could not be read, and may have been meant for it."""

    def add(self, row: ParsedRow, details: dict[str, Any]) -> None:
        for key, value in details.items():
            if self.details.setdefault(key, value) != value:
                earlier = next(other for other in self.rows if key in other.values)
                self.disagreements.setdefault(row.number, {})[key] = Message(
                    "This is “%(here)s”, but row %(row)s of the same document has “%(there)s”.",
                    here=row.typed[key][:60],
                    row=earlier.number,
                    there=earlier.typed[key][:60],
                )
        self.rows.append(row)

    def is_continued_by(self, details: dict[str, Any]) -> bool:
        """Return whether a row has no details, or repeats some of the group's and contradicts none."""
        shared = details.keys() & self.details.keys()
        return not details or (bool(shared) and all(details[key] == self.details[key] for key in shared))

    @property
    def row_ranges(self) -> str:
        """Its rows' numbers in brief, with consecutive ones as a range."""
        numbers = {row.number for row in self.rows}
        starts = sorted(number for number in numbers if number - 1 not in numbers)
        ends = sorted(number for number in numbers if number + 1 not in numbers)
        return ", ".join(
            str(start) if start == end else f"{start}–{end}" for start, end in zip(starts, ends, strict=True)
        )


def group(rows: Sequence[ParsedRow], detail_keys: Collection[str]) -> list[RowGroup]:
    """Group the rows into documents, in the order in which each begins.

    A row with a PDF number joins the others with that number. Any other row joins the one above if it
    continues it, or else an earlier row with exactly its details.
    """
    groups: list[RowGroup] = []
    known: dict[object, RowGroup] = {}
    above: RowGroup | None = None
    doubtful: tuple[int, dict[str, Any]] | None = None
    for row in rows:
        details = {key: value for key, value in row.values.items() if key in detail_keys}
        number = row.values.get(NUMBER_KEY)
        identity = number or frozenset(details.items())
        if above and not number and above.is_continued_by(details):
            current = above
        elif identity in known:
            current = known[identity]
        else:
            groups.append(current := RowGroup())
        current.add(row, details)
        known.setdefault(identity, current)
        known.setdefault(frozenset(current.details.items()), current)
        # A row with a detail that cannot be read may end the document above it, or begin the one below.
        if doubtful and current is not above and current.is_continued_by(doubtful[1]):
            current.strays.append(doubtful[0])
        is_doubtful = not number and not row.faults.keys().isdisjoint({NUMBER_KEY, *detail_keys})
        above, doubtful = current, (row.number, details) if is_doubtful else None
    return groups
