"""Small files to convert, and ways to look at the result."""

import io
import json

import xlsxwriter

from tenant_app.definition.answer_validation import Questionnaire
from tenant_app.definition.publish_checks import checks
from tenant_app.parsers.form_import.importer import convert

CHOICES = [
    *({"list_name": "units", "name": name, "label": name.title()} for name in ("cooler", "freezer", "bar")),
    *({"list_name": "scale", "name": n, "label": f"{n} points"} for n in (1, 2, 3)),
]


def workbook(**sheets):
    """Each sheet is a list of rows, or of dictionaries by header."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        for name, rows in sheets.items():
            if rows and isinstance(rows[0], dict):
                header = list(dict.fromkeys(column for row in rows for column in row))
                rows = [header, *([row.get(column) for column in header] for row in rows)]
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def converted(content, name="", language="en"):
    if isinstance(content, dict):
        content = json.dumps(content)
    result = convert(content.encode() if isinstance(content, str) else content, name, language)
    checks.check(result.definition.to_json())
    return result


def fields(result):
    return {field["key"]: field for field in result.definition.to_json()["fields"]}


def losses(result):
    return "\n".join(f"{where}: {what}" for where, what in result.losses)


def run(result, **answers):
    return Questionnaire.of(result.definition).logic.run(answers)


def row(kind, name=None, **columns):
    """Of an XLSForm's survey sheet."""
    return {"type": kind, "name": name, "label": name and name.title()} | columns


def form(*survey, choices=CHOICES, language="en", **settings):
    sheets = {"survey": list(survey), "choices": choices} | ({"settings": [settings]} if settings else {})
    return converted(workbook(**sheets), "line_check.xlsx", language)
