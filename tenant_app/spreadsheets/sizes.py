"""How much a spreadsheet may hold."""

from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

ROWS_AROUND = 50
"""Room for titles, the header and totals, which do not count against the limit on rows."""
SHEET_ROWS = 1_048_576
COLUMNS = 1_000
CELLS = 5_000_000
CHARACTERS = 50_000_000
"""In all of a workbook's cells, which may each repeat one long text that the file holds once."""
UNPACKED_BYTES = 200_000_000
PARTS = 5_000

TOO_MANY_CELLS = Message(
    "The file spans too many rows or columns. Copy only the table to a new spreadsheet, and use that."
)


def check_rows(count: int) -> None:
    if count > (limit := limits.current().import_rows):
        most = f"{limit:,}"
        raise Unreadable(
            Message("The file has more than %(limit)s rows. Split it into smaller files.", limit=most)
        )


def has_too_many_parts(archive: bytes) -> bool:
    """Counts the marks of a ZIP file's list, since reading a long list is itself the cost."""
    return archive.count(b"PK\x01\x02") > PARTS
