"""Spreadsheet files, written a row at a time. Text stays text, whatever it begins with."""

import csv
import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xlsxwriter

from tenant_app.definition.fields.base import Cell
from tenant_app.definition.text import tidy
from tenant_app.exports.layout import distinct

AddRow = Callable[[Sequence[Cell]], object]

SHEET_ROWS = 1_048_576
_LOOKS_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_FIRST_EXCEL_DAY = (1900, 3)


def _guarded(cells: Sequence[Cell]) -> list[Cell]:
    return [
        f"'{cell}"
        if isinstance(cell, str) and not cell[:1].isalnum() and _LOOKS_LIKE_A_FORMULA.match(cell)
        else cell
        for cell in cells
    ]


@contextmanager
def csv_file(path: Path, header: list[str]) -> Iterator[AddRow]:
    """The byte-order mark is what makes Excel read it as UTF-8."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_guarded(header))
        yield lambda cells: writer.writerow(_guarded(cells))


class Workbook:
    def __init__(self, path: Path) -> None:
        self.book = xlsxwriter.Workbook(
            path, {"constant_memory": True, "tmpdir": path.parent, "use_zip64": True}
        )
        self.names = ["History"]  # Excel keeps that name for itself.
        self.bold = self.book.add_format({"bold": True})
        self.day = self.book.add_format({"num_format": "yyyy-mm-dd"})
        self.moment = self.book.add_format({"num_format": "yyyy-mm-dd hh:mm"})

    def sheet(self, name: str, header: list[str]) -> AddRow:
        """One that is full continues on another."""
        sheet, filled = self._begin(name, header), 1

        def add(cells: Sequence[Cell]) -> None:
            nonlocal sheet, filled
            if filled == SHEET_ROWS:
                sheet, filled = self._begin(name, header), 1
            for column, cell in enumerate(cells):
                if cell is not None:
                    self._put(sheet, filled, column, cell)
            filled += 1

        return add

    def _begin(self, name: str, header: list[str]) -> Any:
        allowed = tidy(re.sub(r"[\[\]:*?/\\'\x00-\x1f\U00010000-\U0010ffff]", " ", name)) or "-"
        self.names = distinct([*self.names, allowed], 31)
        sheet = self.book.add_worksheet(self.names[-1])
        sheet.freeze_panes(1, 0)
        for column, label in enumerate(header):
            sheet.set_column(column, column, min(max(len(label) + 2, 17), 40))
            self._put_text(sheet, 0, column, label, self.bold)
        return sheet

    def _put(self, sheet: Any, row: int, column: int, cell: Cell) -> None:
        if isinstance(cell, int | float):
            sheet.write_number(row, column, cell)
        elif isinstance(cell, dt.date) and (cell.year, cell.month) >= _FIRST_EXCEL_DAY:
            sheet.write_datetime(
                row, column, cell, self.moment if isinstance(cell, dt.datetime) else self.day
            )
        else:
            self._put_text(sheet, row, column, str(cell))

    @staticmethod
    def _put_text(sheet: Any, row: int, column: int, text: str, look: Any = None) -> None:
        # XlsxWriter takes text between these tags for its own markup, and would write it unescaped.
        is_markup = text.startswith("<r>") and text.endswith("</r>")
        sheet.write_string(row, column, f"{text} " if is_markup else text, look)
