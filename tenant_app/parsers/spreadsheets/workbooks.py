"""Reads the sheets of an uploaded XLSX, XLS or ODS file, or says why it cannot be read.

Calamine allocates a sheet's whole rectangle, and ends the process if it cannot. Two cells far apart are
enough for that, so it runs in the sandbox.
"""

import io
import zipfile

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.parsers import sandbox
from tenant_app.parsers.spreadsheets import calamine_reader, size_limits
from tenant_app.parsers.spreadsheets.cells import Cell
from tenant_app.parsers.spreadsheets.text_encodings import NOT_A_SPREADSHEET

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (_ZIP, _COMPOUND_FILE)

_SECONDS = 60
_MEGABYTES = 768
_DAMAGED = Message("The file is damaged, or is not a spreadsheet. Open it and save it again as XLSX or CSV.")
_REFUSALS = {
    "damaged": _DAMAGED,
    "large": size_limits.TOO_MANY_CELLS,
    "wordy": Message("The workbook holds too much text. Split it into smaller files."),
    "locked": Message("The file is protected by a password. Save a copy without one, and use that."),
}


def sheets(content: bytes) -> list[tuple[str, list[list[Cell]]]]:
    """Return each visible sheet's name and rows, or raise `Unreadable`."""
    if content.startswith(_ZIP):
        _check_archive(content)
    # Excel wraps a password-protected XLSX in the older compound format, under this stream name.
    elif "EncryptedPackage".encode("utf-16-le") in content:
        raise Unreadable(_REFUSALS["locked"])
    limits = (size_limits.CELLS, size_limits.COLUMNS, size_limits.CHARACTERS)
    try:
        outcome = sandbox.run(lambda: calamine_reader.read(content, *limits), _SECONDS, _MEGABYTES)
    except sandbox.LimitExceeded:
        raise Unreadable(size_limits.TOO_MANY_CELLS) from None
    except sandbox.SandboxError:
        raise Unreadable(_DAMAGED) from None
    if isinstance(outcome, str):
        raise Unreadable(_REFUSALS[outcome])
    return outcome


def _check_archive(content: bytes) -> None:
    """Refuse a ZIP file that is locked, is no workbook or would unpack too large, without unpacking it."""
    if size_limits.has_too_many_parts(content):
        raise Unreadable(
            Message(
                "The workbook is too complex to read (more than %(limit)s parts). Copy just the table to "
                "a new workbook.",
                limit=format(size_limits.PARTS, ","),
            )
        )
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Unreadable(_DAMAGED) from None
    # The lowest flag bit marks an encrypted member.
    if any(part.flag_bits & 1 for part in parts):
        raise Unreadable(_REFUSALS["locked"])
    if not any(part.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for part in parts):
        raise Unreadable(NOT_A_SPREADSHEET)
    if sum(part.file_size for part in parts) > size_limits.UNPACKED_BYTES:
        raise Unreadable(
            Message(
                "The workbook is too large (over %(limit)s MB uncompressed). Copy just the table to a new "
                "workbook.",
                limit=size_limits.UNPACKED_BYTES // 1_000_000,
            )
        )
