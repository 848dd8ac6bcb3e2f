"""Markdown from a Markdown, DOCX or PDF file. The last two are read in a confined process."""

import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from tenant_app.core import confined
from tenant_app.core.settings import settings
from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import tidy
from tenant_app.spreadsheets import grids, sizes

MOST_PAGES = 300
UNPACKED_BYTES = 200_000_000
_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_WRAPPERS = ("sdt", "sdtContent", "customXml", "smartTag", "ins", "moveTo", "hyperlink", "fldSimple")
_MARKS = {"tab": " ", "ptab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-"}
_MOST_COLUMNS = 63
_COMPOUND = re.compile(
    r"(?i)(?!(?:with|through|up|t?here|where)-)\w+-(?:ins?|ups?|outs?|offs?|ons?|free|thru)"
)

TOO_LONG = Message("The file is too long for one article. Split it into smaller files.")
_NOT_READ = Message("The file could not be read. Use Markdown, DOCX or PDF, with no password.")


def is_pdf(content: bytes) -> bool:
    """Its header may come after other bytes, but a text that only mentions one has no trailer."""
    trailer = re.search(rb"startxref\s+\d+\s+%%EOF", content[-2048:])
    return content.startswith(b"%PDF-") or bool(trailer and b"%PDF-" in content[:1024])


def as_markdown(content: bytes) -> str:
    """Raises `Unreadable`."""
    read = _from_docx if content.startswith(b"PK\x03\x04") else _from_pdf if is_pdf(content) else None
    try:
        text = (
            confined.run(
                lambda: _unless_huge(read(content)), settings().pdf_seconds, settings().pdf_megabytes
            )
            if read
            else grids.decode(content)
        )
    except (confined.Failed, Unreadable):
        raise Unreadable(_NOT_READ) from None
    if text is None:
        raise Unreadable(TOO_LONG)
    if not (text := re.sub("[\x00\ud800-\udfff]", "", re.sub(r"\r\n?", "\n", text)).strip()):
        raise Unreadable(Message("The file has no text. A scanned page is only a picture."))
    return text


def _unless_huge(text: str | None) -> str | None:
    """What unpacks to more than a plain file could hold stays in the confined process."""
    return None if text and len(text) > limits.current().upload_bytes else text


def _literal(words: str) -> str:
    """So that what was plain text in the file is not taken for Markdown."""
    return re.sub(r"([\\`*_\[\]<|]|^[#>=~]|&(?=#?\w+;))", r"\\\1", tidy(words))


def _from_docx(content: bytes) -> str | None:
    import docx
    from docx.text.paragraph import Paragraph

    if sizes.has_too_many_parts(content):
        return None
    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > UNPACKED_BYTES:
        return None
    text = ""
    document = docx.Document(io.BytesIO(content))
    for block in _inside(document.element.body, "p", "tbl"):
        if block.tag == f"{_WORD}tbl":
            lines = "\n".join(_table(block))
        else:
            lines = _paragraph(Paragraph(block, document))
        if lines:
            is_list = all(re.match(r"(-|1\.) ", one) for one in (lines, text.rpartition("\n")[2]))
            text += ("\n" if is_list else "\n\n") + lines
    return text


def _inside(element: Any, *names: str) -> Iterator[Any]:
    """Its children of these names, also those in content controls and tracked insertions."""
    for child in element:
        name = str(child.tag).removeprefix(_WORD)
        if name in names:
            yield child
        elif name in _WRAPPERS and child.find(f"{_WORD}sdtPr/{_WORD}showingPlcHdr") is None:
            yield from _inside(child, *names)


def _words(element: Any) -> str:
    """Of a paragraph, or of a cell with any tables in it."""
    if element.tag != f"{_WORD}p":
        parts = filter(None, map(_words, _inside(element, "p", "tbl", "tr", "tc")))
        return {f"{_WORD}tbl": "; ", f"{_WORD}tr": ", "}.get(element.tag, " ").join(parts)
    pieces = (piece for run in _inside(element, "r") for piece in _inside(run, "t", *_MARKS))
    return "".join(_MARKS.get(piece.tag.removeprefix(_WORD)) or piece.text or "" for piece in pieces)


def _paragraph(paragraph: Any) -> str:
    style, words = (paragraph.style.name or "") if paragraph.style else "", _literal(_words(paragraph._p))
    if level := re.fullmatch(r"Title|Heading (\d)", style):
        return words and f"{'#' * min(int(level[1] or 0) + 1, 6)} {words}"
    # python-docx has no public way to ask whether a paragraph is in a list.
    if style.startswith("List") or paragraph._p.xpath("./w:pPr/w:numPr"):
        return words and f"{'1.' if 'Number' in style else '-'} {words}"
    return words


def _table(table: Any) -> Iterator[str]:
    """A merged cell has its words in the first of its places."""
    rows = []
    for row in _inside(table, "tr"):
        cells = [""] * min(row.grid_before, _MOST_COLUMNS)
        for cell in _inside(row, "tc"):
            cells += [_literal(_words(cell)), *[""] * min(cell.grid_span - 1, _MOST_COLUMNS)]
        if any(cells):
            rows.append(cells)
    width = max(map(len, rows), default=0)
    for at, cells in enumerate(rows):
        yield f"| {' | '.join(cells + [''] * (width - len(cells)))} |"
        if at == 0:
            yield "|" + " --- |" * width


def _from_pdf(content: bytes) -> str | None:
    import pypdfium2

    if len(document := pypdfium2.PdfDocument(content)) > MOST_PAGES:
        return None
    pages = _rejoined([page.get_textpage().get_text_range() for page in document])
    return "\n\n".join(_paragraphs([_literal(line) for line in page.splitlines()]) for page in pages)


def _rejoined(pages: list[str]) -> list[str]:
    """PDFium gives U+FFFE for a hyphen that ends a line, be it that of "walk-in" or of "sani-tizer"."""
    known = {word.lower() for page in pages for word in re.findall(r"\w+(?:-\w+)?", page)}

    def mended(match: re.Match[str]) -> str:
        joined, kept = match[1] + match[2], f"{match[1]}-{match[2]}"
        is_compound = kept.lower() in known or _COMPOUND.fullmatch(kept) or not joined.isalpha()
        return kept if is_compound and joined.lower() not in known else joined

    return [re.sub(r"\b(\w+)\ufffe(\w+)", mended, page).replace("\ufffe", "") for page in pages]


def _paragraphs(lines: list[str]) -> str:
    """A line that is nearly as long as the longest was broken by the page, and not by its author."""
    full, text = 0.8 * max(map(len, lines), default=0), ""
    lines = [re.sub(r"^[•▪◦·]\s*", "- ", line) for line in lines if line]
    for line, following in itertools.zip_longest(lines, lines[1:], fillvalue=""):
        runs_on = len(line) >= max(full, 40) and not re.match(r"(-|\d+[.)]) ", following)
        text += line + (" " if runs_on else "\n\n")
    return text
