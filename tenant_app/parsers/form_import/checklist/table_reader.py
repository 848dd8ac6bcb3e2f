"""Read a checklist from a spreadsheet with one item in each row, guessing what each column holds."""

import operator
from itertools import dropwhile

from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, single_line
from tenant_app.parsers.form_import.checklist import headers, line_reader
from tenant_app.parsers.form_import.checklist.headers import ChecklistColumn, ColumnRole
from tenant_app.parsers.form_import.checklist.outline import Outline, split_marker
from tenant_app.parsers.form_import.sketch import short_excerpt
from tenant_app.parsers.form_import.text_sheets import TextRows, TextSheet

_ROWS_ABOVE_HEADER = 12
_YES = ("yes", "y", "true", "x", "1", "si", "s", "verdadero")

ColumnPositions = dict[ColumnRole, dict[str, int]]
"""The position of each role's column, by language."""


def _header_row(rows: TextRows) -> int | None:
    """Return the index of the row near the top that names the column of items, or failing that, others."""
    top = [
        [column.role for cell in row if (column := headers.recognize_header(cell))]
        for row in rows[:_ROWS_ABOVE_HEADER]
    ]
    one_column = all(sum(map(bool, row)) < 2 for row in rows)
    first = next((number for number, row in enumerate(rows) if any(row)), 0)
    for number, roles in enumerate(top):
        if "item" in roles and (one_column or sum(map(bool, rows[number])) > 1):
            return number
    for number, roles in enumerate(top):
        if (len(roles) > 1 and set(roles) != {"other"}) or (
            number == first and "section" in roles and not one_column
        ):
            return number
    return None


def read(sheet: TextSheet, outline: Outline, *, alone: bool) -> None:
    """Add one sheet to the outline. If it is not `alone` in its workbook, its name heads its items."""
    width = max(map(len, sheet.rows), default=0)
    # A row of dashes or of empty boxes says nothing.
    rows = [
        row + [""] * (width - len(row)) if any(map(str.isalnum, "".join(row))) else [] for row in sheet.rows
    ]
    rows = list(dropwhile(operator.not_, rows))
    header, above, body = [""] * width, TextRows(), rows
    if (start := _header_row(rows)) is not None:
        header, above, body = rows[start], rows[:start], rows[start + 1 :]
    elif len(rows) > 2 and sum(map(bool, rows[0])) == 1 and not rows[1]:
        above, body = rows[:1], rows[1:]
    full = [row for row in body if row and row != header]
    filled = [position for position in range(width) if any(row[position] for row in full)]
    layout = _layout(header, full, filled)
    if not alone and "section" not in layout:
        outline.section(sheet.name)
    _read_preamble(above, outline, titled=alone)
    _list_unused(header, full, layout, outline)
    if len(filled) < 2:
        line_reader.read((single_line(" ".join(row)) for row in body), outline, titled=alone and body is rows)
    else:
        _read_rows(full, layout, outline, "" if alone else sheet.name)


def _read_preamble(rows: TextRows, outline: Outline, *, titled: bool) -> None:
    """Read the rows above the header as the title and as paragraphs. Rows of several cells are losses."""
    for row in filter(None, rows):
        text = single_line(" ".join(row))
        if sum(map(bool, row)) > 1 or (text.startswith("#") and ":" in text):
            outline.sketch.lose(
                None, Message("The row “%(text)s”, above the header.", text=short_excerpt(text))
            )
        elif titled:
            outline.title(text.lstrip("# "))
            titled = False
        else:
            outline.paragraph(text)


def _list_unused(header: list[str], body: TextRows, layout: ColumnPositions, outline: Outline) -> None:
    """List the unused columns as losses. An empty one counts if it has a header: on paper, people fill it."""
    used = {position for columns in layout.values() for position in columns.values()}
    for position, name in enumerate(header):
        sample = next((row[position] for row in body if row[position]), "")
        if position in used:
            continue
        if name:
            outline.sketch.lose(None, Message("The column “%(name)s”.", name=short_excerpt(name)))
        elif sample:
            unused = Message(
                "Column %(number)s, which starts with “%(text)s”.",
                number=position + 1,
                text=short_excerpt(sample),
            )
            outline.sketch.lose(None, unused)


def _layout(header: list[str], body: TextRows, filled: list[int]) -> ColumnPositions:
    """Decide each column's role by its header. If none names the items, take the wordiest likely column."""
    wordiness = {
        position: sum(map(len, {row[position] for row in body if sum(map(str.isalpha, row[position])) > 1}))
        for position in filled
    }
    known = {position: found for position in filled if (found := headers.recognize_header(header[position]))}
    # "Item" or "Step" may only number the rows, and then the words are in another column.
    known = {
        position: column for position, column in known.items() if column.role != "item" or wordiness[position]
    }
    items = [column for column in known.values() if column.role == "item"]
    if filled and not items:
        roles = {position: known[position].role if position in known else "notes" for position in filled}
        worded = [position for position in filled if wordiness[position]]
        likely = [position for position in worded if roles[position] == "check"]
        likely = likely or [position for position in worded if roles[position] == "notes"]
        best = max(likely or filled, key=wordiness.__getitem__)
        known[best] = ChecklistColumn("item")
        if not any(header) and (before := [position for position in worded if position < best]):
            known[before[-1]] = ChecklistColumn("section")
    # Headers such as "Task" and "Tarea" side by side are one list in two languages.
    is_bilingual = {column.in_spanish for column in items if column.language == "default"} == {True, False}
    layout: ColumnPositions = {}
    for position, (role, language, in_spanish) in known.items():
        if role == "item" and language == "default" and is_bilingual:
            language = "es" if in_spanish else "en"
        if role not in ("check", "other"):
            layout.setdefault(role, {}).setdefault(language, position)
    return layout


def _read_rows(rows: TextRows, layout: ColumnPositions, outline: Outline, sheet: str) -> None:
    def cells(row: list[str], role: ColumnRole) -> dict[str, str]:
        return {language: row[at] for language, at in layout.get(role, {}).items() if row[at]}

    heading = None
    for row in rows:
        section = {
            language: single_line(text).rstrip(":") for language, text in cells(row, "section").items()
        }
        name = next(iter(section.values()), "")
        if section and folded(name) != heading:
            heading = folded(name)
            outline.section({tag: f"{sheet}: {text}" if sheet else text for tag, text in section.items()})
        parts = {language: split_marker(single_line(text)) for language, text in cells(row, "item").items()}
        label = {language: text or marker for language, (marker, text) in parts.items()}
        if not label:
            if notes := cells(row, "notes"):
                outline.paragraph(notes)
        elif (
            "section" not in layout
            and all(text.endswith(":") for text in label.values())
            and not cells(row, "notes")
        ):
            outline.section({language: text.rstrip(": ") for language, text in label.items()})
        else:
            required = "required" not in layout or any(
                folded(cell) in _YES for cell in cells(row, "required").values()
            )
            marker = "".join(marker for marker, _ in parts.values())
            outline.check(label, marker, cells(row, "notes"), required=required)
