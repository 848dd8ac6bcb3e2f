"""Make many PDFs of a document from the rows of an uploaded spreadsheet, and collect them in a ZIP file."""

import uuid
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from tenant_app.core import language
from tenant_app.core.db.database import now
from tenant_app.core.pdf import pdf_renderer
from tenant_app.core.refusals import Invalid
from tenant_app.core.slugs import free_slug
from tenant_app.core.web.site_urls import path_for
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.documents import catalog, variable_values
from tenant_app.documents.pdfs import batch_columns, page_composer, print_requests, row_groups
from tenant_app.documents.pdfs.batch_columns import BatchColumns
from tenant_app.documents.pdfs.row_groups import RowGroup
from tenant_app.documents.permissions import USE_DOCUMENTS
from tenant_app.documents.system import Occasion
from tenant_app.documents.variable_kinds import DocumentVariable
from tenant_app.organizations.tenants.access import Access
from tenant_app.parsers.spreadsheets.row_reader import ParsedRow
from tenant_app.recordkeeping.imports.import_targets import ImportTarget, RowResult

MOST_DOCUMENTS = 500


class PreparedDocument(NamedTuple):
    """One document that is ready to print: the rows that it is made from, and its values."""

    group: RowGroup
    values: variable_values.Values


class DocumentBatch(ImportTarget):
    """The import target that prints each row, or each group of rows if the file has a table's columns.

    A document that can be printed has one result, under its first row. One that cannot has a result for each
    of its rows, since all of them are left out: a bill that lacks a line would look complete.
    """

    button = Message("Make the documents")
    section = "documents.index"
    guide_template = "documents/_batch_guide.html"
    preview_template = "documents/_batch_preview.html"

    def __init__(self, access: Access, document_id: str) -> None:
        access.require(USE_DOCUMENTS)
        self.access, self.document_id = access, document_id
        self.content = catalog.live_content(catalog.by_id(access, uuid.UUID(document_id)))
        self.title = self.content.title
        self.home = path_for("documents.fill", workspace_id=access.workspace.id, document_id=document_id)
        self.layout = BatchColumns(self.content, access.tenant.currency)
        self.columns = self.layout.columns

    @property
    def obstacles(self) -> list[Message]:
        """What keeps every spreadsheet from filling this document."""
        return [self._needs_image(use) for use in batch_columns.required_images(self.content)]

    @property
    def tables_in_file(self) -> list[DocumentVariable]:
        return [
            table
            for table in self.layout.tables
            if any(key in self.columns_in_file for key in batch_columns.cell_keys(table).values())
        ]

    def judge(self, rows: Sequence[ParsedRow]) -> list[RowResult]:
        """Check each document's values without printing anything. Those past the limit are refused."""
        defaults = print_requests.defaults(self.access, self.content)
        too_many = {
            "": Message("You can make at most %(limit)s documents from one file.", limit=MOST_DOCUMENTS)
        }
        groups = (
            row_groups.group(rows, {use.key for use in self.layout.details})
            if self.tables_in_file
            else [RowGroup([row], dict(row.values)) for row in rows]
        )
        results = [result for group in groups[:MOST_DOCUMENTS] for result in self._judge(group, defaults)]
        results += [
            RowResult(row, "faulty", too_many) for group in groups[MOST_DOCUMENTS:] for row in group.rows
        ]
        return sorted(results, key=lambda result: result.row.number)

    def _judge(self, group: RowGroup, defaults: variable_values.Values) -> list[RowResult]:
        first = group.rows[0]
        faults = {row.number: row.faults | group.disagreements.get(row.number, {}) for row in group.rows}
        given = {key: value for key, value in group.details.items() if key in self.content.uses}
        given |= {table.key: batch_columns.rows_of(table, group.rows) for table in self.tables_in_file}
        try:
            values = variable_values.read(self.content, given, defaults, language.preferred())
        except Invalid as refusal:
            values = {}
            # A cell that cannot be read has a fault of its own, and need not be reported as missing too.
            unread = {key.partition(".")[0] for row in group.rows for key in row.faults}
            for path, (why, *_) in refusal.errors.items():
                if (key := path.removeprefix("values.")) not in unread:
                    faults[first.number][key] = self._reworded(self.content.uses[key], why, given)
        culprits = [number for number, found in faults.items() if found] + group.strays
        if not culprits:
            return [RowResult(first, "printed", prepared=PreparedDocument(group, values))]
        because = {"": Message("This row’s document is left out because of row %(row)s.", row=culprits[0])}
        return [RowResult(row, "faulty", faults[row.number] or because) for row in group.rows]

    def _reworded(self, use: DocumentVariable, why: Message, given: variable_values.Values) -> Message:
        """Name the variable in a fault about an image or a table, which has no one column to stand under."""
        if use.kind == "image":
            return self._needs_image(use)
        if use.kind != "table":
            return why
        label = pick(use.label, language.preferred())
        if use.key not in given:
            return Message(
                "The file has no column for “%(label)s”. The template shows the columns that it needs.",
                label=label,
            )
        if not given[use.key]:
            return Message("This document needs at least one row of “%(label)s”.", label=label)
        return Message("%(label)s: %(why)s", label=label, why=why)

    @staticmethod
    def _needs_image(use: DocumentVariable) -> Message:
        return Message(
            "This document needs “%(label)s”, which cannot come from a spreadsheet.",
            label=pick(use.label, language.preferred()),
        )

    def carry_out(
        self, rows: Sequence[ParsedRow], product: Path, report: Callable[[int], None]
    ) -> list[RowResult]:
        """Add each valid PDF to the ZIP file `product`, named by its first row's number and first value."""
        workspace, verdicts, done = self.access.workspace, self.judge(rows), 0
        occasion = Occasion(workspace, workspace.local(now()), self.access.user)
        for verdict in verdicts:
            report(done)
            done += 1 if verdict.faults else len(verdict.prepared.group.rows)
            if not verdict.faults:
                page = page_composer.render_html(self.content, verdict.prepared.values, occasion)
                printed = pdf_renderer.make(page)
                details = (text for key, text in verdict.row.typed.items() if key in self.content.uses)
                name = free_slug(next(details, ""), (), "document")
                with zipfile.ZipFile(product, "a") as archive:
                    archive.writestr(f"{verdict.row.number:03}-{name}.pdf", printed)
        return verdicts
