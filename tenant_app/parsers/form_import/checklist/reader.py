"""Read a checklist from pasted text or from sheets, and tell whether text is a table or a list of lines.

Telling them apart matters because a comma in a sentence must not split it into cells.
"""

import re

from tenant_app.parsers.form_import.checklist import headers, line_reader, table_reader
from tenant_app.parsers.form_import.checklist.outline import Outline, split_marker
from tenant_app.parsers.form_import.sketch import Sketch
from tenant_app.parsers.form_import.text_sheets import TextSheet
from tenant_app.parsers.spreadsheets import cells
from tenant_app.parsers.spreadsheets.grids import Grid

_SAMPLE_LINES = 400
_SEPARATORS = "\t;,|"
# A tab, a bar, or a comma or semicolon with no space after it: people type a space, and spreadsheets do not.
# A comma between digits is part of a number.
_CELL_BREAK = re.compile(r"\t|\||[;,](?! )(?!(?<=[0-9],)[0-9])")


def is_table(text: str, name: str) -> bool:
    """Guess whether the text has rows of cells, from its headers, its separators and the file's `name`."""
    sample = [line for line in text.splitlines()[:_SAMPLE_LINES] if line.strip()]
    if not sample:
        return False
    if re.match(r'"?sep=', sample[0], re.IGNORECASE) or any(map(_is_header, sample[:12])):
        return True
    bare = [split_marker(line)[1] for line in sample]
    split = sum(bool(_CELL_BREAK.search(line)) for line in bare)
    if name.lower().endswith((".csv", ".tsv")):
        return split * 2 > len(sample) or any(line.startswith('"') for line in sample)
    return split > 1 and split >= len(sample) - 1


def _is_header(line: str) -> bool:
    for separator in _SEPARATORS:
        columns = (headers.recognize_header(cell.strip('" ')) for cell in line.split(separator)[:100])
        known = [column for column in columns if column]
        names_items = any(column.role == "item" for column in known)
        if separator in line and names_items and (len(known) > 1 or f"{separator} " not in line):
            return True
    return False


def with_whole_sentences(grid: Grid) -> Grid:
    """Rejoin the cells of a typed CSV's row that is too long because a sentence in it has a comma."""
    rows = [[str(cell or "") for cell in row] for row in grid.rows]
    header = next((row for row in rows[:12] if any(map(headers.is_header, row))), None)
    width = len(header or min(filter(any, rows), key=len))
    for row in rows:
        for position in reversed(range(1, len(row))):
            if len(row) > width and row[position].startswith(" ") and row[position].strip():
                row[position - 1] += f",{row.pop(position)}"
    return Grid(grid.name, [list(row) for row in rows])


def from_text(text: str, language: str) -> Sketch:
    """Read text with one item on each line. A first line such as "Task" is a header, and is dropped."""
    outline, given = Outline(language), text.strip("\r\n").splitlines()
    first = headers.recognize_header(given[0]) if given and not given[0].strip().endswith(":") else None
    has_header = bool(first and first.role == "item" and given[0].strip()[:1].isalpha() and len(given) > 1)
    # `cells.text` removes invisible marks, and also the indent, which matters here and so is put back.
    cleaned = (line[: len(line) - len(line.lstrip())] + cells.text(line) for line in given[has_header:])
    line_reader.read(cleaned, outline, titled=not has_header)
    return outline.sketch


def from_sheets(sheets: list[TextSheet], language: str) -> Sketch:
    outline = Outline(language)
    for sheet in sheets:
        table_reader.read(sheet, outline, alone=len(sheets) == 1)
    return outline.sketch
