"""Make one PDF of a document for each row of an uploaded spreadsheet, and collect them in a ZIP file."""

import uuid
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

from tenant_app.core import language, pdf
from tenant_app.core.database import now
from tenant_app.core.links import path_for
from tenant_app.core.refusals import Invalid
from tenant_app.core.slugs import free_slug
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.documents import catalog, composing, kinds, printing, values
from tenant_app.documents.permissions import USE_DOCUMENTS
from tenant_app.documents.system import Occasion
from tenant_app.importing.targets import Target, Verdict
from tenant_app.spreadsheets.columns import Column
from tenant_app.spreadsheets.rows import Row
from tenant_app.tenants.access import Access

MOST = 500


class Batch(Target):
    """The import target that prints each row. Its columns are the variables that fit in a cell."""

    button = Message("Make the documents")
    section = "documents.index"

    def __init__(self, access: Access, document_id: str) -> None:
        access.require(USE_DOCUMENTS)
        self.access, self.content = access, catalog.live(catalog.by_id(access, uuid.UUID(document_id)))
        self.title = self.content.title
        self.home = path_for("documents.fill", workspace_id=access.workspace.id, document_id=document_id)
        in_cells = [use for use in self.content.variables if use.kind not in ("image", "table")]
        self.columns = [
            Column(question)
            for question in kinds.as_definition(in_cells, access.tenant.currency).questions.values()
        ]

    def judge(self, rows: Sequence[Row]) -> list[Verdict]:
        """Check each row's values without printing anything. Rows past the limit are refused."""
        defaults = printing.defaults(self.access, self.content)
        too_many = {"": Message("One file makes at most %(limit)s documents.", limit=MOST)}
        return [
            self._judge(row, defaults) if index < MOST else Verdict(row, "faulty", too_many)
            for index, row in enumerate(rows)
        ]

    def _judge(self, row: Row, defaults: values.Values) -> Verdict:
        try:
            chosen = values.read(self.content, row.values, defaults, language.wanted())
        except Invalid as refusal:
            faults = {path.removeprefix("values."): why for path, (why, *_) in refusal.errors.items()}
            # A fault in a variable that has no column is about an image or a table.
            for key in faults.keys() - {column.key for column in self.columns}:
                label = pick(self.content.uses[key].label, language.wanted())
                faults[key] = Message("It needs “%(label)s”, which a spreadsheet cannot hold.", label=label)
            return Verdict(row, "faulty", faults | row.faults)
        return Verdict(row, "faulty", row.faults) if row.faults else Verdict(row, "printed", prepared=chosen)

    def carry_out(self, rows: Sequence[Row], product: Path, report: Callable[[int], None]) -> list[Verdict]:
        """Add each valid row's PDF to the ZIP file `product`, named by the row's number and first value."""
        workspace, verdicts = self.access.workspace, self.judge(rows)
        occasion = Occasion(workspace, workspace.local(now()), self.access.user)
        for done, verdict in enumerate(verdicts):
            report(done)
            if not verdict.faults:
                printed = pdf.make(composing.page(self.content, verdict.prepared, occasion))
                name = free_slug(next(iter(verdict.row.typed.values()), ""), (), "document")
                with zipfile.ZipFile(product, "a") as archive:
                    archive.writestr(f"{verdict.row.number:03}-{name}.pdf", printed)
        return verdicts
