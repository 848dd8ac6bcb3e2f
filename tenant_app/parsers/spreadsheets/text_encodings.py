"""Decode a text file's bytes, detecting which of the encodings that spreadsheets save it is in."""

import codecs
import re

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

NOT_A_SPREADSHEET = Message("This is not a spreadsheet. Use a CSV, TSV, XLSX or XLS file.")
_UNKNOWN_ENCODING = Message("The file's characters cannot be read. Save it as “CSV UTF-8” or as XLSX.")

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The first bytes of PDF, RTF, PNG, JPEG, GIF and gzip files.
_OTHER_FORMATS = (b"%PDF-", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"\x1f\x8b")
# Control characters other than tabs and line breaks.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")

# Statistical guessers take short Spanish files for Central European ones. These patterns look instead for
# Spanish letters, at the bytes where each encoding has them. The first is á, é, í, ó, ú or ñ in Windows-1252.
_WINDOWS_LETTER = re.compile(rb"[\xe1\xe9\xed\xf3\xfa\xf1]")
# Mac Roman's bytes in words such as "José", "María", "Muñoz" and "sección".
_MAC_LETTER = re.compile(rb"[A-Za-z][\x87\x8e]|[a-z]\x92a\b|[aeiou]\x96[aeo]z?\b|i\x97n\b")
# The same letters in DOS code page 850.
_DOS_LETTER = re.compile(rb"[A-Za-z][\x82\xa1\xa2\xa4][a-z]|[a-z]\x82")
# Runs of high bytes that Spanish never has, as in Cyrillic or Shift JIS text. Such a file is refused.
_ANOTHER_ALPHABET = re.compile(rb"[\xc0-\xff]{5}|(?:[\x81-\x84\x88-\x8f][\x40-\xfc]){3}")


def decode(content: bytes) -> str:
    """Return the text with no byte-order mark and no NUL, or raise `Unreadable`.

    It reads UTF-8, UTF-16, UTF-32 and Windows-1252, and Spanish text in Mac Roman or code page 850.
    """
    if content.startswith(_OTHER_FORMATS):
        raise Unreadable(NOT_A_SPREADSHEET)
    try:
        wide = _wide_encoding(content)
        text = content.decode(wide) if wide else _decode_narrow(content.removeprefix(codecs.BOM_UTF8))
    except UnicodeError:
        raise Unreadable(
            NOT_A_SPREADSHEET if _is_binary(content.decode("latin-1")) else _UNKNOWN_ENCODING
        ) from None
    # Old programs pad a file with NULs, or end it with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _is_binary(text):
        raise Unreadable(NOT_A_SPREADSHEET)
    if (at := text.find("\x00")) >= 0:
        raise Unreadable(
            Message(
                "Line %(line)s has an unreadable character (NUL), so the file may be damaged. Save the "
                "file again.",
                line=len(text[: at + 1].splitlines()),
            )
        )
    return text


def _is_binary(text: str) -> bool:
    start = text[:4096]
    return len(_CONTROL.findall(start)) > max(2, len(start) // 50)


def _wide_encoding(content: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 by its mark. Unmarked UTF-16 shows as a zero in every other byte."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(content: bytes) -> str:
    """Decode UTF-8, or failing that, a single-byte encoding."""
    try:
        return content.decode()
    except UnicodeError:
        encoding = _single_byte_encoding(content)
    # By line, since rows added with another program may be in another encoding than the rest.
    return "".join(_decode_line(line, encoding) for line in content.splitlines(keepends=True))


def _decode_line(line: bytes, encoding: str) -> str:
    if line.isascii():
        return line.decode()
    try:
        return line.decode()
    except UnicodeError:
        if _ANOTHER_ALPHABET.search(line):
            raise
        return line.decode(encoding)


def _single_byte_encoding(content: bytes) -> str:
    if not _WINDOWS_LETTER.search(content):
        if _MAC_LETTER.search(content):
            return "mac_roman"
        if _DOS_LETTER.search(content):
            return "cp850"
    return "cp1252"
