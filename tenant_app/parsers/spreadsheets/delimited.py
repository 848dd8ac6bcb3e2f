"""Split CSV-like text into rows of cells, detecting whether commas, semicolons, tabs or bars separate them.

It does not use the `csv` module, which either lets an unclosed quote swallow the rows after it, or refuses
`"Big" Joe` as well.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.parsers.spreadsheets import size_limits
from tenant_app.parsers.spreadsheets.cells import Cell

# The first wins a tie, so they are ordered from the least likely in ordinary text to the most.
_SEPARATORS = "\t;,|"
# Excel's way to declare the separator: a first line such as "sep=;".
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?:\r\n?|\n|\Z)', re.IGNORECASE)
# The start of an HTML or XML file, such as "<!DOCTYPE" or "<table".
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table|meta)", re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*")
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 200


def rows(text: str, is_header: Callable[[str], bool] | None = None) -> list[list[Cell]]:
    """Split the text into rows, or raise `Unreadable`. An empty cell is None.

    A first line such as `sep=;` is obeyed and is not a row, as in Excel. Otherwise `is_header`, which
    recognizes the expected headers, helps to choose the separator.
    """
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
        separator = max(_SEPARATORS, key=lambda mark: _separator_score(sample, mark, is_header))
    if text.count(separator) > size_limits.CELLS:
        raise Unreadable(size_limits.TOO_MANY_CELLS)
    found: list[list[Cell]] = []
    count = 0
    for record in _records(text, separator):
        count += any(map(str.strip, record))
        size_limits.check_rows(count - size_limits.NON_DATA_ROWS)
        if len(found) == size_limits.SHEET_ROWS or any(record[size_limits.COLUMNS :]):
            raise Unreadable(size_limits.TOO_MANY_CELLS)
        found.append([cell or None for cell in record[: size_limits.COLUMNS]])
    return found


def _separator_score(
    sample: str, separator: str, is_header: Callable[[str], bool] | None
) -> tuple[int, int, int]:
    """Score a separator: higher if it gives known headers, splits many rows, and splits them alike."""
    records: list[list[str]] = []
    with suppress(Unreadable):
        for record in islice(_records(sample, separator), _SAMPLE_ROWS):
            records.append(record[: size_limits.COLUMNS])
    known = max((sum(map(is_header, record)) for record in records), default=0) if is_header else 0
    widths = Counter(len(record) for record in records if len(record) > 1)
    return known if known > 1 else 0, widths.total() + max(widths.values(), default=0), known


def _line_end(text: str, at: int) -> int:
    line = _LINE.match(text, at)
    assert line, "the pattern matches nothing too"
    return line.end()


def _records(text: str, separator: str) -> Iterator[list[str]]:
    stop = rf"{re.escape(separator)}\r\n"
    # Either a quoted cell that ends at a separator or the line's end, with "" for a quote, or a bare cell.
    # The possessive quantifiers (*+ and ++) prevent backtracking.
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
        # "\r\r\n" comes from a program that added a carriage return to line ends which already had one.
        at = end + next((len(ending) for ending in ("\r\r\n", "\r\n") if text.startswith(ending, end)), 1)


def _with_quotes(
    text: str, at: int, cell: re.Pattern[str], separator: str, number: int
) -> tuple[list[str], int]:
    """Parse the record that starts at `at`, which may span lines. Return it and where it ends."""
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
