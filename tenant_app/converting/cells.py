"""A spreadsheet's cells as the text that was typed into them."""

import datetime as dt
from typing import NamedTuple

from tenant_app.spreadsheets import cells
from tenant_app.spreadsheets.grids import Cell, Grid

Rows = list[list[str]]


class Sheet(NamedTuple):
    name: str
    rows: Rows


def sheet_of(grid: Grid) -> Sheet:
    return Sheet(grid.name, [list(map(_text, row)) for row in grid.rows])


def _text(cell: Cell) -> str:
    return cells.text(cell.date() if isinstance(cell, dt.datetime) and cell.time() == dt.time.min else cell)
