"""The rows of a file, as answers to some columns' questions."""

from collections.abc import Sequence

from tenant_app.definition.fields.measures import Measure
from tenant_app.definition.messages import Message
from tenant_app.spreadsheets import body, grids, headers, sizes
from tenant_app.spreadsheets.columns import Column
from tenant_app.spreadsheets.readings import Choices, Doubt, Reading, Row
from tenant_app.spreadsheets.table import Table

__all__ = ["Choices", "Doubt", "Reading", "Row", "read"]


def read(content: bytes, columns: Sequence[Column], choices: Choices | None = None) -> Reading:
    """Raises `Unreadable` for a fault of the whole file. Whether a column is `required` is not checked.

    If no header is recognised, the likeliest row serves as one and the mapping is empty.
    """
    choices = choices or Choices()
    names = headers.Names(columns)
    sheets = grids.read(content, names.knows)
    sheet, header = _sheet(sheets, names, choices.sheet)
    grid, by_key = sheets[sheet], {column.key: column for column in columns}

    wanted = header.mapping if choices.mapping is None else choices.mapping
    mapped = {at: by_key[key] for at, key in sorted(wanted.items()) if key in by_key}
    quantities = {at for at in range(len(header.texts)) if at not in mapped or _is_number(mapped[at])}
    lines, notes = body.lines(grid, header, quantities)
    sizes.check_rows(len(lines))
    titles, examples = _titles(header, lines)
    mapped = {at: column for at, column in mapped.items() if 0 <= at < len(titles)}

    table = Table(lines, titles, choices)
    overflowing = body.overflowing(grid, header, lines)
    table.fill(_joined(mapped, titles, names, lines), columns, overflowing)
    twice = [
        Message(
            "“%(header)s” is left out, because “%(other)s” is read instead.",
            header=titles[at],
            other=titles[other],
        )
        for at, other in header.passed_over.items()
        if at not in mapped and other in mapped
    ]
    return Reading(
        sheets=[one.name for one in sheets],
        sheet=sheet,
        headers=titles,
        examples=examples,
        mapping={at: column.key for at, column in mapped.items()},
        rows=table.rows,
        doubts=sorted(table.doubts.values(), key=lambda doubt: doubt.row),
        notes=[*twice, *notes],
    )


def _joined(
    mapped: dict[int, Column], titles: list[str], names: headers.Names, lines: list[body.Line]
) -> dict[int, Column]:
    """Move the text of each column that continues another into that one, and give the columns that remain."""
    remaining = dict(mapped)
    for column in {one.key: one for one in mapped.values()}.values():
        places = [at for at, one in mapped.items() if one is column]
        first, *others = sorted(places, key=lambda at: names.continues(titles[at], column.key))
        if not (ends := [at for at in others if names.continues(titles[at], column.key)]):
            continue
        remaining = {at: one for at, one in remaining.items() if at not in ends}
        for _, _, texts in lines:
            texts += [""] * (len(titles) - len(texts))
            # A whole name may have its last name beside it too.
            missing = [texts[at] for at in ends if f" {texts[at]} " not in f"{texts[first]} "]
            texts[first] = " ".join(filter(None, (texts[first], *missing)))
    return remaining


def _is_number(column: Column) -> bool:
    return isinstance(column.question, Measure)


def _sheet(sheets: list[grids.Grid], names: headers.Names, chosen: int | None) -> tuple[int, headers.Header]:
    """The chosen one, else the first of those whose header names the most columns."""
    indexes = [chosen] if chosen is not None and 0 <= chosen < len(sheets) else range(len(sheets))
    found = ((index, headers.find(sheets[index].rows, names)) for index in indexes)
    return max(found, key=lambda one: one[1].fit[0])


def _titles(header: headers.Header, lines: list[body.Line]) -> tuple[list[str], list[str]]:
    """The headers and examples, up to the last column that has either."""
    examples = [""] * len(header.texts)
    for line in lines:
        for at, text in enumerate(line.texts[: len(examples)]):
            if text and not examples[at]:
                examples[at] = text
    width = max(at + 1 for at, title in enumerate(header.texts) if title or examples[at])
    return header.texts[:width], examples[:width]
