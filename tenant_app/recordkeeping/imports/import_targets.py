"""Define `ImportTarget`, which a feature implements to turn spreadsheet rows into its own records."""

import abc
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Literal

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.db.database import db
from tenant_app.core.refusals import found
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry
from tenant_app.definition.text import pick
from tenant_app.organizations.tenants.access import Access
from tenant_app.parsers.spreadsheets.columns import ImportColumn
from tenant_app.parsers.spreadsheets.row_reader import ParsedRow

RowOutcome = Literal["new", "changed", "same", "queued", "printed", "faulty"]
OUTCOME_LABELS: dict[RowOutcome, Message] = {
    "new": Message("New records"),
    "changed": Message("Updated"),
    "same": Message("Already the same"),
    "queued": Message("Sent for approval"),
    "printed": Message("Documents"),
    "faulty": Message("Left out"),
}


@dataclass
class RowResult:
    """Says what an import would do, or has done, with one row."""

    row: ParsedRow
    fate: RowOutcome
    faults: dict[str, Message] = field(default_factory=dict)
    """The errors by column key. An error under any other key is about the whole row."""
    prepared: Any = None
    """Whatever the target worked out in `judge`, and needs again in `carry_out`."""


def count_outcomes(verdicts: Iterable[RowResult]) -> dict[RowOutcome, int]:
    """Count the rows by outcome, in the order for display, leaving out outcomes that no row has."""
    counts = Counter(verdict.fate for verdict in verdicts)
    return {fate: counts[fate] for fate in OUTCOME_LABELS if counts[fate]}


class ImportTarget(abc.ABC):
    """Previews and applies the rows of one kind of import. Its constructor must check the user's rights."""

    button: ClassVar[Message]
    section: ClassVar[str]
    """The navigation entry under which its pages appear."""
    title: str
    home: str
    """The path of the page from which the import is started."""
    columns: Sequence[ImportColumn]
    columns_in_file: Collection[str] = ()
    """The keys of the columns that the file has, once it is read. Rows leave out their blank cells."""
    guide_template = ""
    """A template that explains, on the upload page, how to lay out the file."""
    preview_template = ""
    """A template that shows the good rows' `verdicts` in the preview, in place of the plain table."""

    @abc.abstractmethod
    def judge(self, rows: Sequence[ParsedRow]) -> list[RowResult]:
        """Return what would happen to each row, changing nothing."""

    @abc.abstractmethod
    def carry_out(
        self, rows: Sequence[ParsedRow], product: Path, report: Callable[[int], None]
    ) -> list[RowResult]:
        """Apply the rows, and return what happened to each.

        It may write a ZIP file to `product` for the user to download. It calls `report` with the number of
        rows done.
        """

    @staticmethod
    def lock_out_other_imports(access: Access, name: str) -> None:
        """Wait for any other import of this name in the workspace, and hold them off until the commit.

        Otherwise two imports at once would each take the same row as new.
        """
        lock_key = sa.func.hashtext(f"import {access.workspace.id} {name}")
        db.session.execute(sa.select(sa.func.pg_advisory_xact_lock(lock_key)))

    def reasons(self, verdict: RowResult) -> str:
        """Return a row's errors as one text, each after the label of its column."""
        labels = {column.key: pick(column.question.label, language.preferred()) for column in self.columns}
        return " ".join(
            f"{labels[key]}: {why}" if key in labels else str(why) for key, why in verdict.faults.items()
        )


TARGET_FACTORIES: Registry[str, Callable[[Access, str], ImportTarget]] = Registry("import targets")
"""By name, what builds a target from the user's `Access` and the argument in `Upload.target`."""


def for_name(access: Access, name: str) -> ImportTarget:
    """Build the target for a name such as `directory/people`. It raises if the user may not use it."""
    kind, _, argument = name.partition("/")
    return found(TARGET_FACTORIES.get(kind))(access, argument)
