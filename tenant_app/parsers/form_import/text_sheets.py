"""Turn a spreadsheet's cells into plain text, for the XLSForm and checklist readers."""

import datetime as dt
from typing import NamedTuple

from tenant_app.parsers.spreadsheets import cells
from tenant_app.parsers.spreadsheets.grids import Cell, Grid

TextRows = list[list[str]]


class TextSheet(NamedTuple):
    """Holds one sheet's name and the text of its cells."""

    name: str
    rows: TextRows


def sheet_of(grid: Grid) -> TextSheet:
    return TextSheet(grid.name, [list(map(_text, row)) for row in grid.rows])


def _text(cell: Cell) -> str:
    """Return a cell's text. A datetime at midnight is written as a bare date."""
    return cells.text(cell.date() if isinstance(cell, dt.datetime) and cell.time() == dt.time.min else cell)
