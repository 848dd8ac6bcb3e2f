"""One cell under one question, through the whole reader."""

import csv
import datetime as dt
import io

import openpyxl
import pytest

from tenant_app.definition.fields import FIELD_TYPES
from tenant_app.directory.columns import CONTACTS
from tenant_app.parsers.spreadsheets import row_reader
from tenant_app.parsers.spreadsheets.columns import ImportColumn

OPTIONS = [
    {"value": "egg", "label": {"en": "Egg", "es": "Huevo"}},
    {"value": "tree_nuts", "label": {"en": "Tree nuts", "es": "Nueces"}},
    {"value": "sesame", "label": {"en": "Sesame", "es": "Ajonjolí"}},
    {"value": "oil", "label": "Oil, refined"},
    "1.5",
]
QUESTIONS = {
    "dialable": next(column.question for column in CONTACTS if column.key == "phone"),
    "open": next(column.question for column in CONTACTS if column.key == "category"),
    **{
        name: FIELD_TYPES[name](key="x", label="X", options=OPTIONS)
        for name in ("select", "checkboxes", "ranking")
    },
}


def row(kind, cell):
    question = QUESTIONS.get(kind) or FIELD_TYPES[kind](key="x", label="X")
    table = [[question.key, "other"], [cell, "-"]]
    if isinstance(cell, str):
        csv.writer(text := io.StringIO()).writerows(table)
        content = text.getvalue().encode()
    else:
        book = openpyxl.Workbook()
        for one in table:
            book.active.append(one)
        book.save(file := io.BytesIO())
        content = file.getvalue()
    reading = row_reader.read(content, [ImportColumn(question)])
    assert not reading.doubts
    return reading.rows[0].values.get(question.key), str(reading.rows[0].faults.get(question.key, ""))


def cases(*groups):
    return [(kind, cell, expected) for kind, expected, cells in groups for cell in cells]


@pytest.mark.parametrize(
    ("kind", "cell", "answer"),
    cases(
        ("text", "1001", [1001.0, '="1001"']),
        ("text", "0.00001", [1e-5]),
        ("text", "123456789012345", [123456789012345]),
        ("text", "Ana Peña", [" Ana\u00a0 Pen\u0303a\u200b", "Ana\nPeña", "Ana PeÃ±a"]),
        ("text", "=1+1", ["'=1+1"]),
        ("text", "'tis", ["'tis"]),
        ("text", "N/A", ["N/A"]),
        ("textarea", "- one\n- two", ["'- one\r\n- two"]),
        ("email", "ana@example.com", ["ANA@example.com", "mailto:ana@example.com", "Ana <ana@example.com>"]),
        ("email", None, ["n/a", "—"]),
        ("url", "https://example.com", ["example.com"]),
        ("phone", "+14155550101", [4155550101, 14155550101, "4155550101.0", "4,155,550,101", "415.555.0101"]),
        ("phone", "+14155550101", ["'+1 415-555-0101", "4.155550101E+09"]),
        ("phone", "+525512345678", [525512345678, "0052 55 1234 5678", "+52 1 55 1234 5678"]),
        ("phone", "+34612345678", [34612345678]),
        ("dialable", "911", [911, "911.0"]),
        ("dialable", "+14155550101;ext=12", ["(415) 555-0101 x12"]),
        (
            "number",
            1234.5,
            ["1,234.50", "1.234,50", "1 234,5", "1'234.5", "$1,234.50 MXN", "1234,5 €", "1.2345E3"],
        ),
        ("number", -3.5, ["-$3.50", "$-3.50", "($3.50)", "3,50-", "−3,5", "-３．５"]),
        ("number", 1.234, [1.234]),
        ("number", 0.125, ["0,125", ".125"]),
        ("number", 0.3, [0.1 + 0.2]),
        ("temperature", 38.3, ["3,5 °C", "38.3F"]),
        ("date", "2026-03-25", ["2026/3/25", "25/03/2026", "3/25/26", "25.3.26", "25-03-2026", "20260325"]),
        ("date", "2026-03-25", ["Wednesday, March 25th, 2026", "25-Mar-26", "mié., 25 de marzo de 2026"]),
        (
            "date",
            "2026-03-25",
            [dt.date(2026, 3, 25), 46106, "46106", "3/25/2026 12:00:00 AM", "2026-03-25T08:00Z"],
        ),
        ("date", "2026-03-24", ["mar 24 mar 2026", "mar, 24/03/2026", "Mar 24 2026"]),
        ("date", "1985-05-05", ["5/5/85"]),
        (
            "time",
            "17:30",
            ["17:30:00", "5:30 PM", "5:30\u202fp.\u00a0m.", "5:30p", "17.30", "17h30", "17:30 hrs"],
        ),
        ("time", "17:30", [1730, dt.time(17, 30), 17.5 / 24, dt.datetime.fromisoformat("2026-03-25 17:30")]),
        ("time", "00:00", ["12 a. m.", "24:00", "midnight", dt.time()]),
        ("time", "12:00", ["12pm", "Mediodía", 0.5]),
        ("datetime", "2026-03-25T18:00", ["25/3/2026 6:00 p. m.", "March 25, 2026 at 6 PM", 46106.75]),
        ("boolean", True, ["Sí", "YES", "x", "VERDADERO", True, 1]),
        ("boolean", False, ["No", "falso", False, 0]),
        ("select", "tree_nuts", ["TREE NUT", "nuez", "tree-nuts"]),
        (
            "checkboxes",
            ["egg", "sesame"],
            ["ajonjoli; Huevos", "eggs|sesame", "Egg\nSesame", "huevo y ajonjolí"],
        ),
        ("checkboxes", ["egg", "oil"], ["Oil, refined, egg"]),
        ("ranking", ["sesame", "egg"], ["1. Sesame\n2. Egg"]),
        ("open", "vendor", ["PROVEEDORES", "Supplier"]),
        ("open", "Plumber", ["Plumber"]),
        ("rating", 4, [4.0]),
    ),
)
def test_each_spelling_gives_the_same_answer(kind, cell, answer):
    assert row(kind, cell) == (answer, "")


@pytest.mark.parametrize(
    ("kind", "cell", "why"),
    cases(
        ("phone", "digits were lost", ["4.16E+09", "5,25512E+11", 4160000000, -1070]),
        ("phone", "area code", ["555-0101"]),
        (
            "number",
            "Enter a number",
            ["about 4", "1,23,4", "4-5", "15%", "--4", "1 2", True, dt.date(2026, 3, 4)],
        ),
        ("number", "15 digits", ["1E400"]),
        ("date", "Enter a date", ["30/02/2026", "13/13/2026", "March 2026", "3/4", 2026, "3/4/202"]),
        ("time", "AM or PM", ["5", 9]),
        ("time", "time zone", ["17:30Z", "9:00-17:00", "2026-03-25T17:30:00-07:00"]),
        ("time", "Enter a time", ["25:00", "17:30 am", "2026-03-25"]),
        ("boolean", "yes or no", ["maybe"]),
        ("select", "“15” is not one", ["15"]),
        ("checkboxes", "“Kiwi” is not one", ["Egg, Kiwi"]),
        ("text", "shortened this number", ["7.50103E+12"]),
        ("text", "has an error", ["#REF!", "#¡VALOR!", "#####"]),
    ),
)
def test_a_cell_that_cannot_be_read_says_why(kind, cell, why):
    answer, fault = row(kind, cell)
    assert answer is None
    assert why in fault
