"""Rows from text with commas, semicolons, tabs or bars between its cells.

The `csv` module either lets an unclosed quote swallow the rows after it, or refuses `"Big" Joe` as well.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.spreadsheets import sizes
from tenant_app.spreadsheets.cells import Cell

# The less likely one is to be in ordinary words, the earlier it comes, to win a tie.
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?:\r\n?|\n|\Z)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table|meta)", re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*")
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 200


def rows(text: str, is_header: Callable[[str], bool] | None = None) -> list[list[Cell]]:
    """A first line such as `sep=;` is obeyed and is not a row, as in Excel. Raises `Unreadable`."""
    if _MARKUP.match(text):
        raise Unreadable(
            Message(
                "This is a web page or an XML file. Open it in a spreadsheet, and save it as XLSX or CSV."
            )
        )
    # A sheet that was formatted to its last row is saved with a million rows of separators.
    text = text[: _line_end(text, len(text.rstrip(f"{_SEPARATORS} \r\n")))]
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        separator = max(_SEPARATORS, key=lambda one: _fit(sample, one, is_header))
    if text.count(separator) > sizes.CELLS:
        raise Unreadable(sizes.TOO_MANY_CELLS)
    found: list[list[Cell]] = []
    count = 0
    for record in _records(text, separator):
        count += any(map(str.strip, record))
        sizes.check_rows(count - sizes.ROWS_AROUND)
        if len(found) == sizes.SHEET_ROWS or any(record[sizes.COLUMNS :]):
            raise Unreadable(sizes.TOO_MANY_CELLS)
        found.append([cell or None for cell in record[: sizes.COLUMNS]])
    return found


def _fit(sample: str, separator: str, is_header: Callable[[str], bool] | None) -> tuple[int, int, int]:
    """Higher for a separator that gives known headers, splits many rows, and splits them alike."""
    records: list[list[str]] = []
    with suppress(Unreadable):
        for record in islice(_records(sample, separator), _SAMPLE_ROWS):
            records.append(record[: sizes.COLUMNS])
    known = max((sum(map(is_header, record)) for record in records), default=0) if is_header else 0
    widths = Counter(len(record) for record in records if len(record) > 1)
    return known if known > 1 else 0, widths.total() + max(widths.values(), default=0), known


def _line_end(text: str, at: int) -> int:
    line = _LINE.match(text, at)
    assert line, "the pattern matches nothing too"
    return line.end()


def _records(text: str, separator: str) -> Iterator[list[str]]:
    stop = rf"{re.escape(separator)}\r\n"
    cell = re.compile(rf' *+"((?:[^"]++|"")*+)" *+(?![^{stop}])|([^{stop}]*)')
    at = number = 0
    while at < len(text):
        number += 1
        end = _line_end(text, at)
        if '"' in (line := text[at:end]):
            record, end = _with_quotes(text, at, cell, separator, number)
            yield record
        else:
            yield line.split(separator)
        # A carriage return too many comes from a program that added one to line ends which had theirs.
        at = end + next((len(one) for one in ("\r\r\n", "\r\n") if text.startswith(one, end)), 1)


def _with_quotes(
    text: str, at: int, cell: re.Pattern[str], separator: str, number: int
) -> tuple[list[str], int]:
    """The record that starts at `at`, and where it ends."""
    record = []
    while found := cell.match(text, at):
        quoted, bare = found.groups()
        if bare and bare.lstrip(" ").startswith('"') and bare.count('"') % 2:
            raise Unreadable(
                Message('Row %(row)s opens a quotation mark (") and does not close it.', row=number)
            )
        record.append(bare if quoted is None else quoted.replace('""', '"'))
        at = found.end()
        if not text.startswith(separator, at):
            break
        at += 1
    return record, at
