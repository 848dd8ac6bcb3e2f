"""Rows from XLSX and XLS files.

Calamine allocates a sheet's whole rectangle, and ends the process if it cannot. Two cells far apart are
enough for that, so it runs in a process of its own, with little memory.
"""

import io
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.spreadsheets import sizes
from tenant_app.spreadsheets.cells import Cell
from tenant_app.spreadsheets.decoding import NOT_A_SPREADSHEET

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (_ZIP, _COMPOUND_FILE)

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_SECONDS = 60
_DAMAGED = Message("The file is damaged, or is not a spreadsheet. Open it and save it again as XLSX or CSV.")
_REFUSALS = {
    "damaged": _DAMAGED,
    "large": sizes.TOO_MANY_CELLS,
    "wordy": Message("The workbook holds too much text. Split it into smaller files."),
    "locked": Message("The file is protected by a password. Save a copy without one, and use that."),
}


def sheets(content: bytes) -> list[tuple[str, list[list[Cell]]]]:
    """Each visible sheet's name and rows. Raises `Unreadable`."""
    if content.startswith(_ZIP):
        _check_archive(content)
    elif "EncryptedPackage".encode("utf-16-le") in content:
        raise Unreadable(_REFUSALS["locked"])
    command = [sys.executable, "-P", str(_PROGRAM), *map(str, (sizes.CELLS, sizes.COLUMNS, sizes.CHARACTERS))]
    try:
        ended = subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise Unreadable(sizes.TOO_MANY_CELLS) from None
    if ended.returncode > 0:
        raise RuntimeError(f"The reader of workbooks failed: {ended.stderr.decode(errors='replace')}")
    if ended.returncode < 0:
        raise Unreadable(sizes.TOO_MANY_CELLS if b"memory allocation" in ended.stderr else _DAMAGED)
    found: str | list[tuple[str, list[list[Cell]]]] = pickle.loads(ended.stdout)
    if isinstance(found, str):
        raise Unreadable(_REFUSALS[found])
    return found


def _check_archive(content: bytes) -> None:
    if sizes.has_too_many_parts(content):
        raise Unreadable(
            Message(
                "The workbook has more than %(limit)s parts. Copy only the table to a new one.",
                limit=format(sizes.PARTS, ","),
            )
        )
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Unreadable(_DAMAGED) from None
    if any(part.flag_bits & 1 for part in parts):
        raise Unreadable(_REFUSALS["locked"])
    if not any(part.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for part in parts):
        raise Unreadable(NOT_A_SPREADSHEET)
    if sum(part.file_size for part in parts) > sizes.UNPACKED_BYTES:
        raise Unreadable(
            Message(
                "The workbook unpacks to more than %(limit)s MB. Copy only the table to a new one.",
                limit=sizes.UNPACKED_BYTES // 1_000_000,
            )
        )
