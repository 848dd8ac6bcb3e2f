"""Recognize an XLSForm's sheets, and parse them with the pyxform library.

pyxform is given rows that are already read, so it opens no file and needs no Java.
"""

import re
from typing import Any

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.parsers.form_import.sketch import refuse_too_many, short_excerpt
from tenant_app.parsers.form_import.text_sheets import TextRows, TextSheet

# For each of XLSForm's sheets, the column names by which its header row is recognized.
_HEADER_WORDS = {
    "survey": {"type"},
    "choices": {"list_name", "list name"},
    "external_choices": {"list_name", "list name"},
    "settings": {"form_title", "form_id", "default_language", "title", "style", "version"},
    "entities": {"list_name", "dataset"},
    "osm": {"list_name", "list name"},
}
_ROWS_ABOVE_HEADER = 10
_MAX_NESTING = 20
# The margin for refusing a huge sheet early. Ends of groups and metadata are rows that make no field.
_ROWS_FOR_A_FIELD = 10
# Values that mark a `type` column as XLSForm's: "integer", "select_one yes_no", "begin group".
_COMMON_TYPE = re.compile(r"text|integer|decimal|note|date|(select|begin)[ _].*")


def survey_sheet(sheets: list[TextSheet]) -> TextSheet | None:
    """Return the sheet of questions, or None if the workbook is not an XLSForm."""
    names = {_name(sheet) for sheet in sheets}
    for sheet in sorted(sheets, key=lambda sheet: _name(sheet) != "survey"):
        start = _header_row(sheet.rows, "survey")
        header = [cell.lower() for cell in sheet.rows[start]] if sheet.rows else []
        if _name(sheet) == "survey" and ("type" in header or "choices" in names):
            return sheet
        if {"type", "name"} <= set(header):
            at = header.index("type")
            if any(_COMMON_TYPE.fullmatch(cell) for row in sheet.rows for cell in row[at : at + 1]):
                return sheet
    return None


def parse_with_pyxform(sheets: list[TextSheet], survey: TextSheet) -> tuple[dict[str, Any], list[str]]:
    """Return pyxform's JSON for the form, and the names of the sheets left out.

    Raise `Unreadable` if invalid.
    """
    # Imported only when needed, because importing pyxform takes longer than checking a JSON file does.
    from pyxform.errors import PyXFormError
    from pyxform.xls2json import workbook_to_json
    from pyxform.xls2json_backends import DefinitionData

    known = {_name(sheet): sheet for sheet in sheets if _name(sheet) in _HEADER_WORDS} | {"survey": survey}
    data: dict[str, Any] = {}
    for name, sheet in known.items():
        data[f"{name}_header"], data[name] = _records(sheet, name)
    if not data["survey"]:
        raise Unreadable(Message("The sheet “%(name)s” has no questions.", name=short_excerpt(survey.name)))
    _refuse_huge(data["survey"])
    for row in data["survey"]:
        # pyxform knows these old settings only with underscores.
        if row.get("type") in ("set form title", "set form id"):
            row["type"] = row["type"].replace(" ", "_")
    if not any(data.get("settings", ())):
        data["settings"] = None
    else:
        data["settings"] = list(filter(None, data["settings"]))
    try:
        form = workbook_to_json(
            DefinitionData(**data, sheet_names=[sheet.name for sheet in sheets]), fallback_form_name=""
        )
    except PyXFormError as error:
        raise Unreadable(
            Message("This XLSForm is not valid. %(why)s", why=short_excerpt(error, 500))
        ) from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        # pyxform meets some odd headers and cells with whatever error they happen to cause.
        raise Unreadable(
            Message("This XLSForm cannot be read. Check its column names and its lists.")
        ) from None
    used = [sheet for name, sheet in known.items() if name in ("survey", "choices", "settings")]
    return form, [sheet.name for sheet in sheets if sheet not in used and any(map(any, sheet.rows))]


def _name(sheet: TextSheet) -> str:
    return sheet.name.strip().lower()


def _header_row(rows: TextRows, sheet: str) -> int:
    top = enumerate(rows[:_ROWS_ABOVE_HEADER])
    return next((n for n, row in top if _HEADER_WORDS[sheet] & {cell.lower() for cell in row}), 0)


def _records(sheet: TextSheet, name: str) -> tuple[list[dict[str, None]], list[dict[str, str]]]:
    """Return a sheet's header and rows for pyxform.

    Empty rows stay, so its messages have the right numbers.
    """
    start = _header_row(sheet.rows, name)
    header = [" ".join(cell.split()) for cell in sheet.rows[start]] if sheet.rows else []
    records: list[dict[str, str]] = [{} for _ in range(start)]
    for row in sheet.rows[start + 1 :]:
        record: dict[str, str] = {}
        for position, cell in filter(lambda pair: pair[1], enumerate(row)):
            column = (header[position] if position < len(header) else "") or f"#{position + 1}"
            if record.setdefault(column, cell) != cell:
                twice = Message(
                    "The sheet “%(sheet)s” has the column “%(name)s” twice.",
                    sheet=name,
                    name=short_excerpt(column),
                )
                raise Unreadable(twice)
        records.append(record)
    # An empty column is left out: templates often have two spellings of one, which pyxform refuses.
    filled = dict.fromkeys(column for record in records for column in record)
    return [filled], records if filled else []


def _refuse_huge(survey: list[dict[str, str]]) -> None:
    """Refuse a sheet with too many rows or too deeply nested groups, before pyxform works on it."""
    refuse_too_many(sum(map(bool, survey)) // _ROWS_FOR_A_FIELD)
    depth = 0
    for row in survey:
        kind = next((cell for column, cell in row.items() if column.lower() in ("type", "command")), "")
        # "end time" is a question type, and does not end a group.
        depth += bool(re.match(r"begin[\s_]", kind)) - bool(re.match(r"end[\s_](?!time)", kind))
        if depth > _MAX_NESTING:
            raise Unreadable(Message("Groups can be nested up to %(limit)s levels deep.", limit=_MAX_NESTING))
