"""Markdown from a Markdown, DOCX or PDF file. The last two are read in a confined process."""

import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from tenant_app.core import confined
from tenant_app.core.settings import settings
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import tidy
from tenant_app.spreadsheets import grids

MOST_PAGES = 300
UNPACKED_BYTES = 200_000_000

TOO_LONG = Message("The file is too long for one article. Split it into smaller files.")
_NOT_READ = Message("The file could not be read. Use Markdown, DOCX or PDF, with no password.")


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def as_markdown(content: bytes) -> str:
    """Raises `Unreadable`."""
    read = _from_docx if content.startswith(b"PK\x03\x04") else _from_pdf if is_pdf(content) else None
    try:
        text = (
            confined.run(lambda: read(content), settings().pdf_seconds, settings().pdf_megabytes)
            if read
            else grids.decode(content)
        )
    except (confined.Failed, Unreadable):
        raise Unreadable(_NOT_READ) from None
    if text is None:
        raise Unreadable(TOO_LONG)
    if not (text := re.sub("[\x00\ud800-\udfff]", "", text).strip()):
        raise Unreadable(Message("The file has no text. A scanned page is only a picture."))
    return text


def _literal(words: str) -> str:
    """So that what was plain text in the file is not taken for Markdown."""
    return re.sub(r"([\\`*_\[\]<|]|^[#>=~]|&(?=#?\w+;))", r"\\\1", tidy(words))


def _from_docx(content: bytes) -> str | None:
    import docx

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > UNPACKED_BYTES:
        return None
    text = ""
    for block in docx.Document(io.BytesIO(content)).iter_inner_content():
        if lines := "\n".join(_table(block)) if isinstance(block, docx.table.Table) else _paragraph(block):
            is_list = all(re.match(r"(-|1\.) ", one) for one in (lines, text.rpartition("\n")[2]))
            text += ("\n" if is_list else "\n\n") + lines
    return text


def _paragraph(paragraph: Any) -> str:
    style, words = (paragraph.style.name or "") if paragraph.style else "", _literal(paragraph.text)
    if level := re.fullmatch(r"Title|Heading (\d)", style):
        return words and f"{'#' * min(int(level[1] or 0) + 1, 6)} {words}"
    # python-docx has no public way to ask whether a paragraph is in a list.
    if style.startswith("List") or paragraph._p.xpath("./w:pPr/w:numPr"):
        return words and f"{'1.' if 'Number' in style else '-'} {words}"
    return words


def _table(table: Any) -> Iterator[str]:
    for at, row in enumerate(table.rows):
        yield f"| {' | '.join(_literal(cell.text) for cell in row.cells)} |"
        if at == 0:
            yield "|" + " --- |" * len(row.cells)


def _from_pdf(content: bytes) -> str | None:
    import pypdfium2

    if len(document := pypdfium2.PdfDocument(content)) > MOST_PAGES:
        return None
    # PDFium marks a word that was broken at the end of a line with U+FFFE.
    pages = (page.get_textpage().get_text_range().replace("\ufffe", "") for page in document)
    return "\n\n".join(_paragraphs([_literal(line) for line in page.splitlines()]) for page in pages)


def _paragraphs(lines: list[str]) -> str:
    """A line that is nearly as long as the longest was broken by the page, and not by its author."""
    full, text = 0.8 * max(map(len, lines), default=0), ""
    lines = [re.sub(r"^[•▪◦·]\s*", "- ", line) for line in lines if line]
    for line, following in itertools.zip_longest(lines, lines[1:], fillvalue=""):
        runs_on = len(line) >= max(full, 40) and not re.match(r"(-|\d+[.)]) ", following)
        text += line + (" " if runs_on else "\n\n")
    return text
