"""Make one PDF of a document for each row of an uploaded spreadsheet, and collect them in a ZIP file."""

import uuid
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

from tenant_app.core import language
from tenant_app.core.db.database import now
from tenant_app.core.pdf import pdf_renderer
from tenant_app.core.refusals import Invalid
from tenant_app.core.slugs import free_slug
from tenant_app.core.web.site_urls import path_for
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.documents import catalog, variable_kinds, variable_values
from tenant_app.documents.pdfs import page_composer, print_requests
from tenant_app.documents.permissions import USE_DOCUMENTS
from tenant_app.documents.system import Occasion
from tenant_app.organizations.tenants.access import Access
from tenant_app.parsers.spreadsheets.columns import ImportColumn
from tenant_app.parsers.spreadsheets.row_reader import ParsedRow
from tenant_app.recordkeeping.imports.import_targets import ImportTarget, RowResult

MOST_DOCUMENTS = 500


class DocumentBatch(ImportTarget):
    """The import target that prints each row. Its columns are the variables that fit in a cell."""

    button = Message("Make the documents")
    section = "documents.index"

    def __init__(self, access: Access, document_id: str) -> None:
        access.require(USE_DOCUMENTS)
        self.access, self.content = (
            access,
            catalog.live_content(catalog.by_id(access, uuid.UUID(document_id))),
        )
        self.title = self.content.title
        self.home = path_for("documents.fill", workspace_id=access.workspace.id, document_id=document_id)
        in_cells = [use for use in self.content.variables if use.kind not in ("image", "table")]
        self.columns = [
            ImportColumn(question)
            for question in variable_kinds.as_definition(in_cells, access.tenant.currency).questions.values()
        ]

    def judge(self, rows: Sequence[ParsedRow]) -> list[RowResult]:
        """Check each row's values without printing anything. Rows past the limit are refused."""
        defaults = print_requests.defaults(self.access, self.content)
        too_many = {
            "": Message("You can make at most %(limit)s documents from one file.", limit=MOST_DOCUMENTS)
        }
        return [
            self._judge(row, defaults) if index < MOST_DOCUMENTS else RowResult(row, "faulty", too_many)
            for index, row in enumerate(rows)
        ]

    def _judge(self, row: ParsedRow, defaults: variable_values.Values) -> RowResult:
        try:
            chosen = variable_values.read(self.content, row.values, defaults, language.preferred())
        except Invalid as refusal:
            faults = {path.removeprefix("values."): why for path, (why, *_) in refusal.errors.items()}
            # A fault in a variable that has no column is about an image or a table.
            for key in faults.keys() - {column.key for column in self.columns}:
                label = pick(self.content.uses[key].label, language.preferred())
                faults[key] = Message(
                    "This document needs “%(label)s”, which cannot come from a spreadsheet.", label=label
                )
            return RowResult(row, "faulty", faults | row.faults)
        return (
            RowResult(row, "faulty", row.faults) if row.faults else RowResult(row, "printed", prepared=chosen)
        )

    def carry_out(
        self, rows: Sequence[ParsedRow], product: Path, report: Callable[[int], None]
    ) -> list[RowResult]:
        """Add each valid row's PDF to the ZIP file `product`, named by the row's number and first value."""
        workspace, verdicts = self.access.workspace, self.judge(rows)
        occasion = Occasion(workspace, workspace.local(now()), self.access.user)
        for done, verdict in enumerate(verdicts):
            report(done)
            if not verdict.faults:
                printed = pdf_renderer.make(
                    page_composer.render_html(self.content, verdict.prepared, occasion)
                )
                name = free_slug(next(iter(verdict.row.typed.values()), ""), (), "document")
                with zipfile.ZipFile(product, "a") as archive:
                    archive.writestr(f"{verdict.row.number:03}-{name}.pdf", printed)
        return verdicts
