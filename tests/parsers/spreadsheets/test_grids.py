import datetime as dt
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.parsers.spreadsheets import grids, size_limits

ROWS = [["Nombre", "Categoría"], ["José Muñoz", "Atención"]]


def text(separator=",", end="\r\n"):
    return "".join(separator.join(row) + end for row in ROWS)


def workbook(fill):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        fill(book, book.add_worksheet("First"))
    return file.getvalue()


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def refusal(content):
    with pytest.raises(Unreadable) as raised:
        grids.read(content)
    return str(raised.value.message)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_text_gives_the_same_cells_however_it_was_saved(encoding, separator, end):
    assert grids.read(text(separator, end).encode(encoding)) == [grids.Grid("", ROWS)]


def test_rows_added_in_another_encoding_are_read_too():
    assert grids.decode("Peña\n".encode() + "Muñoz\n".encode("cp1252")) == "Peña\nMuñoz\n"


def test_english_punctuation_is_not_taken_for_another_encoding():
    assert grids.decode("Joe’s, Mon–Fri, it’s “open”".encode("cp1252")) == "Joe’s, Mon–Fri, it’s “open”"


def test_a_declared_separator_is_obeyed():
    assert grids.read(b"sep=;\na,b,c;d\n")[0].rows == [["a,b,c", "d"]]


def test_quotes_hold_separators_and_line_breaks():
    content = b'a,b\n"x, ""y""", "one\ntwo"\n"Big" Joe,12" pan\n'
    assert grids.read(content)[0].rows[1:] == [['x, "y"', "one\ntwo"], ['"Big" Joe', '12" pan']]


@pytest.mark.parametrize("later", [b"Bo,2\n", b'"Ruiz, Bo",2\n'])
def test_an_unclosed_quote_does_not_swallow_the_rows_after_it(later):
    assert "Row 2 opens a quotation mark" in refusal(b'a,b\n"Ana,1\n' + later)


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf ,,\r\n", "empty"),
        (b"%PDF-1.7\n", "not a spreadsheet"),
        (bytes(range(256)), "not a spreadsheet"),
        (b"<html><table>", "web page"),
        (b"a,b\nA\x00na,1\n", "Line 2 has an unreadable character"),
        ("имя,телефон".encode("cp1251"), "CSV UTF-8"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\xd0\xcf\x11\xe0broken", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_a_file_that_cannot_be_read_is_told_why(content, why):
    assert why in refusal(content)


def test_limits_are_named(monkeypatch):
    monkeypatch.setattr(limits, "_configured", limits.Limits(upload_bytes=1_000_000, import_rows=10))
    assert "1 MB" in refusal(b"a" * 1_000_001)
    assert "10 rows" in refusal(b"a\n" * 100)
    assert "10 rows" in refusal(workbook(lambda _, sheet: sheet.write_column(0, 0, range(100))))


def test_empty_rows_to_the_end_of_the_sheet_do_not_count():
    assert grids.read(b"a,b\r\n" + b",,,,,,\r\n" * 1_000_000)[0].rows == [["a", "b"]]


def test_a_workbook_keeps_row_numbers_and_types():
    book = openpyxl.Workbook()
    book.active.append([])
    book.active.append([4155550101.0, 1.5, True, dt.date(2026, 3, 4), dt.time(9), dt.timedelta(hours=17)])
    assert grids.read(saved(book))[0].rows[1] == [
        *(4155550101, 1.5, True),
        *(dt.date(2026, 3, 4), dt.time(9), dt.time(17)),
    ]


def test_hidden_and_empty_sheets_are_left_out():
    def fill(book, sheet):
        sheet.write(0, 0, "shown")
        book.add_worksheet("Empty")
        hidden = book.add_worksheet("Hidden")
        hidden.write(0, 0, "old")
        hidden.hide()

    assert grids.read(workbook(fill)) == [grids.Grid("First", [["shown"]])]


def test_a_cell_merged_downwards_is_in_each_of_its_rows():
    def fill(_, sheet):
        sheet.merge_range("A1:A2", "Vendor")
        sheet.write_column("B1", ["Ana", "Bo"])

    assert grids.read(workbook(fill))[0].rows == [["Vendor", "Ana"], ["Vendor", "Bo"]]


def test_errors_and_formulas_with_no_result_are_not_empty_cells():
    book = openpyxl.Workbook()
    book.active.append(["#REF!", "=1+1"])
    assert grids.read(saved(book))[0].rows == [["#REF!", "#VALUE!"]]


@pytest.mark.parametrize("far", ["XFD1048576", "P1048576", "XFD2"])
def test_two_cells_far_apart_are_refused(far):
    def fill(_, sheet):
        sheet.write("A1", "name")
        sheet.write(far, "x")

    assert "too many rows or columns" in refusal(workbook(fill))


def test_formatting_far_away_is_harmless():
    def fill(book, sheet):
        sheet.write("A1", "name")
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))

    assert grids.read(workbook(fill))[0].rows == [["name"]]


def test_an_old_workbook_is_read_unless_its_range_is_huge():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Hoja")
    sheet.write(0, 0, "Peña")
    assert grids.read(saved(book)) == [grids.Grid("Hoja", [["Peña"]])]
    sheet.write(65_535, 255, "x")
    assert "too many rows or columns" in refusal(saved(book))


def test_a_workbook_that_unpacks_to_a_huge_one_is_refused(monkeypatch):
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 1_000_001)
    assert "over 1 MB uncompressed" in refusal(file.getvalue())
