"""A checklist with one item in each row."""

from collections import defaultdict

from tenant_app.converting.cells import Rows, Sheet
from tenant_app.converting.checklist import headers, lines
from tenant_app.converting.checklist.headers import Column, Role
from tenant_app.converting.checklist.outline import Outline, split_marker
from tenant_app.converting.sketch import brief
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, tidy

_ROWS_ABOVE_HEADER = 12
_YES = ("yes", "y", "true", "x", "1", "si", "s", "verdadero")

Layout = dict[Role, dict[str, int]]
"""For each role, the position of its column in each language."""


def header_row(rows: Rows) -> int | None:
    """The first row near the top that names two columns, or the column of items with nothing above it."""
    above = False
    for number, row in enumerate(rows[:_ROWS_ABOVE_HEADER]):
        roles = [found.role for cell in row if (found := headers.column(cell))]
        several = sum(map(bool, row)) > 1
        if (len(roles) > 1 and set(roles) != {"other"}) or (roles and several and not above):
            return number if "item" in roles or len(roles) > 1 or "section" in roles else None
        if roles == ["item"] and not above and all(sum(map(bool, one)) < 2 for one in rows):
            return number
        above |= several
    return None


def read(sheet: Sheet, outline: Outline, *, alone: bool) -> None:
    """A sheet that is not `alone` in its workbook becomes a section."""
    width = max(map(len, sheet.rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in sheet.rows]
    start = header_row(rows)
    header, body = (rows[start], rows[start + 1 :]) if start is not None else ([""] * width, rows)
    above = [tidy(" ".join(row)) for row in rows[: start or 0] if any(row)]
    filled = [position for position in range(width) if any(row[position] for row in body)]
    if start is None and len(filled) > 1 and sum(map(bool, first := next(filter(any, body)))) == 1:
        second = next((row for row in body[body.index(first) + 1 :]), [""])
        if not any(second):
            above, body = ["".join(first)], body[body.index(first) + 1 :]
    layout = _layout(header, body, filled)
    if alone and above:
        outline.title(above.pop(0))
    if not alone and "section" not in layout:
        outline.section(sheet.name)
    for text in above:
        outline.paragraph(text)
    if len(filled) < 2:
        texts = (tidy(" ".join(row)) for row in body if start is None or any(row))
        lines.read(texts, outline, titled=alone and start is None)
        return
    used = {position for columns in layout.values() for position in columns.values()}
    for position in filled:
        if position not in used:
            sample = next((row[position] for row in body if row[position]), "")
            unused = Message(
                "Column %(number)s, which starts with “%(text)s”.", number=position + 1, text=brief(sample)
            )
            named = Message("The column “%(name)s”.", name=brief(header[position]))
            outline.sketch.lose(None, named if header[position] else unused)
    _read_rows(
        [row for row in body if any(row) and row != header], layout, outline, "" if alone else sheet.name
    )


def _layout(header: list[str], body: Rows, filled: list[int]) -> Layout:
    known = {position: found for position in filled if (found := headers.column(header[position]))}
    worded = {
        position: cells
        for position in filled
        if (cells := [row[position] for row in body if sum(map(str.isalpha, row[position])) > 1])
    }
    # "Item" or "Step" may only number the rows, and then the words are in another column.
    known = {position: one for position, one in known.items() if one.role != "item" or position in worded}
    items = [one for one in known.values() if one.role == "item"]
    is_bilingual = {one.in_spanish for one in items if one.language == "default"} == {True, False}
    layout: Layout = defaultdict(dict)
    for position, (role, language, in_spanish) in known.items():
        if role == "item" and language == "default" and is_bilingual:
            language = "es" if in_spanish else "en"
        if role != "other":
            layout[role].setdefault(language, position)
    free = [one for one in worded if known.get(one, Column("notes")).role == "notes"]
    if not items and (free := free or list(worded) or filled):
        best = max(free, key=lambda position: sum(map(len, set(worded.get(position, ())))))
        layout = {
            role: kept
            for role, at in layout.items()
            if (kept := {tag: n for tag, n in at.items() if n != best})
        }
        layout["item"] = {"default": best}
        before = [position for position in worded if position < best]
        if before and not any(header):
            layout["section"] = {"default": before[-1]}
    return dict(layout)


def _read_rows(rows: Rows, layout: Layout, outline: Outline, sheet: str) -> None:
    def cells(row: list[str], role: Role) -> dict[str, str]:
        return {language: row[at] for language, at in layout.get(role, {}).items() if row[at]}

    heading = None
    for row in rows:
        section = {language: tidy(text).rstrip(":") for language, text in cells(row, "section").items()}
        name = next(iter(section.values()), "")
        if section and folded(name) != heading:
            heading = folded(name)
            outline.section({tag: f"{sheet}: {text}" if sheet else text for tag, text in section.items()})
        parts = {language: split_marker(tidy(text)) for language, text in cells(row, "item").items()}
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
                folded(one) in _YES for one in cells(row, "required").values()
            )
            marker = "".join(marker for marker, _ in parts.values())
            outline.check(label, marker, cells(row, "notes"), required=required)
