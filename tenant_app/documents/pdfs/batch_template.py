"""Write the workbook that people fill in to make many copies of a document.

Its example rows are two documents, which show how the rows of a table are grouped.
"""

import tempfile
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from tenant_app.definition.text import Languages, pick
from tenant_app.documents import variable_values, variables
from tenant_app.documents.document_tree import DocumentContent
from tenant_app.documents.pdfs.batch_columns import NUMBER_KEY, BatchColumns, cell_keys
from tenant_app.organizations.tenants.access import Access
from tenant_app.parsers.spreadsheets.headers import HeaderMatcher
from tenant_app.results.exports.spreadsheet_writers import Workbook


def workbook(access: Access, content: DocumentContent, languages: Languages) -> bytes:
    """Return an Excel file with a header for each column, and the variables' examples under them."""
    layout = BatchColumns(content, access.tenant.currency)
    samples = variable_values.samples(content, variables.active_by_key(access.workspace.id))
    questions = [column.question for column in layout.columns]
    with tempfile.TemporaryDirectory() as folder:
        file = Workbook(path := Path(folder, "template.xlsx"))
        add_row = file.sheet(content.title, list(_headers(layout, languages)))
        for row in _example_rows(layout, samples):
            add_row(
                [asked.cell(row[asked.key], languages) if asked.key in row else None for asked in questions]
            )
        file.book.close()
        return path.read_bytes()


def _headers(layout: BatchColumns, languages: Languages) -> Iterator[str]:
    """Yield each column's label, or its key if the label would be read as another column's."""
    names = HeaderMatcher(layout.columns)
    for column in layout.columns:
        label = pick(column.question.label, languages)
        yield label if (match := names.match(label)) and match.key == column.key else column.key


def _example_rows(layout: BatchColumns, samples: variable_values.Values) -> Iterator[dict[str, Any]]:
    """Yield the example's rows. With a table, a second and shorter document follows it."""
    details = {use.key: samples[use.key] for use in layout.details}
    tables = (
        [{key: row[own] for own, key in cell_keys(table).items() if own in row} for row in samples[table.key]]
        for table in layout.tables
    )
    # Several tables fill the same rows, side by side.
    lines = [
        {key: cell for part in parts for key, cell in part.items()}
        for parts in zip_longest(*tables, fillvalue=dict[str, Any]())
    ]
    if not lines:
        yield details
        return
    for number, (first, *others) in (("1", lines), ("2", lines[:1])):
        yield {NUMBER_KEY: number} | details | first
        yield from ({NUMBER_KEY: number} | line for line in others)
