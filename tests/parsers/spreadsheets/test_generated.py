"""Properties of generated and of damaged files."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from tenant_app.parsers.spreadsheets import grids
from tests.parsers.form_import.making import workbook
from tests.support import packed
from tests.support.cases import or_none

HEADER = ["name", "phone", "note"]
BOOK = packed.parts_of(workbook(List=[HEADER, ["Ana", 4155550101, True]]))

cells = st.text("añé€ \"',;|\t\n=0", max_size=6).map("x{}".format)
tables = st.lists(st.lists(cells, min_size=3, max_size=3), min_size=1, max_size=4)


@given(
    tables,
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_a_csv_writer_saves_is_read_back(table, separator, encoding, quoting):
    csv.writer(file := io.StringIO(), delimiter=separator, quoting=quoting).writerows([HEADER, *table])
    [grid] = grids.read(file.getvalue().encode(encoding), HEADER.__contains__)
    assert grid.rows == [HEADER, *table]


@settings(max_examples=10)
@given(st.lists(st.tuples(cells, st.integers(-(2**40), 2**40), st.booleans()), min_size=1, max_size=9))
def test_what_a_workbook_writer_saves_is_read_back(table):
    assert grids.read(workbook(List=table))[0].rows == list(map(list, table))


@settings(max_examples=25)
@given(st.sampled_from([name for name in sorted(BOOK) if name.startswith("xl/")]), st.data())
def test_a_damaged_workbook_gives_cells_or_a_reason(name, data):
    at = data.draw(st.integers(0, len(BOOK[name])))
    put = data.draw(st.sampled_from([b"", b"<", b"-1", b"9" * 12, b"\xff", b'"']))
    damaged = BOOK[name][:at] + put + BOOK[name][at + data.draw(st.integers(0, 40)) :]
    found = or_none(grids.read, packed.zipped(BOOK | {name: damaged}))
    assert found is None or all(grid.rows for grid in found)


@settings(max_examples=25)
@given(st.integers(4, 400), st.binary(min_size=1, max_size=4))
def test_so_does_one_whose_list_of_parts_is_damaged(from_end, put):
    content = bytearray(packed.zipped(BOOK))
    content[-from_end : len(content) - from_end + len(put)] = put
    found = or_none(grids.read, bytes(content))
    assert found is None or found[0].rows[0] == HEADER
