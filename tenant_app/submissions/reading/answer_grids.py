"""Turn a table question's answer into text, cell by cell, so that "Failed" can stand beside its cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from flask_babel import gettext

from tenant_app.definition.fields import Question
from tenant_app.definition.fields.table import Row, Table
from tenant_app.definition.text import Languages, pick


def failed_suffix(text: str) -> str:
    """Return what follows a failing answer in print. A check says so itself."""
    return "" if text == gettext("Fail") else f" · {gettext('Failed')}"


class GridCell(NamedTuple):
    """One cell's answer as text, with its column's label."""

    label: str
    text: str
    failed: bool
    is_number: bool

    @property
    def flag(self) -> str:
        return failed_suffix(self.text) if self.failed else ""

    @property
    def labeled(self) -> str:
        """The cell within a line of text, where brackets tie "Failed" to it and not to its neighbor."""
        return f"{self.label}: {self.text}" + (f" ({gettext('Failed')})" if self.flag else "")


class GridRow(NamedTuple):
    """One row of a table's answer as text. Rows are numbered from 1."""

    number: int
    name: str
    """What the row is about, such as its food."""
    cells: Sequence[GridCell]

    @property
    def failed(self) -> bool:
        return any(cell.failed for cell in self.cells)

    @property
    def text(self) -> str:
        """The row as one line, with any failing cell first."""
        cells = sorted((cell for cell in self.cells if cell.text), key=lambda cell: not cell.failed)
        return f"{self.number}. {' · '.join(cell.labeled for cell in cells)}"


@dataclass(frozen=True)
class AnswerGrid:
    """A table's whole answer as text, for a page, a PDF or a mail."""

    columns: Sequence[Question]
    labels: Sequence[str]
    rows: Sequence[GridRow]

    @classmethod
    def of(cls, table: Table, answer: Sequence[Row], languages: Languages, *, is_judged: bool) -> Self:
        """Build the grid for an answer.

        Unless `is_judged` no cell is marked: a private draft has no failures.
        """
        labels = [pick(column.label, languages) for column in table.columns]

        def cell(column: Question, label: str, row: Row) -> GridCell:
            value = row.get(column.key)
            text = "" if value is None else column.display(value, languages)
            return GridCell(label, text, is_judged and column.fails(value), column.quantity == "number")

        rows = [
            GridRow(
                number,
                table.row_name(row, languages),
                [cell(column, label, row) for column, label in zip(table.columns, labels, strict=True)],
            )
            for number, row in enumerate(answer, 1)
        ]
        return cls(table.columns, labels, rows)

    @property
    def text(self) -> str:
        """A line for each row. Failing rows come first, since lists and mail cut a long answer short."""
        return "\n".join(row.text for row in sorted(self.rows, key=lambda row: not row.failed))

    @property
    def failures_in_brief(self) -> str:
        """Each failing cell with its row: "118 °F, row 6 (Chili)"."""
        return "; ".join(
            with_row_label(cell.text, row.number, row.name)
            for row in self.rows
            for cell in row.cells
            if cell.failed
        )


def with_row_label(answer: str, number: int, name: str) -> str:
    """Say which row a cell's answer is in."""
    if name:
        return str(gettext("%(answer)s, row %(row)s (%(name)s)", answer=answer, row=number, name=name))
    return str(gettext("%(answer)s, row %(row)s", answer=answer, row=number))
