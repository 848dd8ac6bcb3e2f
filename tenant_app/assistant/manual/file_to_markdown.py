"""Convert an uploaded Markdown, DOCX or PDF file to the Markdown of an article.

DOCX and PDF files are read in a separate process, under limits of time and memory.
"""

import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from tenant_app.core.settings import settings
from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import single_line
from tenant_app.parsers import sandbox
from tenant_app.parsers.spreadsheets import grids, size_limits

MOST_PAGES = 300
UNPACKED_BYTES = 200_000_000
_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
# Elements of a DOCX file that only wrap text: content controls, tracked insertions, links and the like.
_WRAPPERS = ("sdt", "sdtContent", "customXml", "smartTag", "ins", "moveTo", "hyperlink", "fldSimple")
_MARKS = {"tab": " ", "ptab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-"}
# The most columns that Word allows in a table.
_MOST_COLUMNS = 63
# Words that keep their hyphen, such as "walk-in" and "gluten-free", but not "with-out" or "there-on".
_COMPOUND = re.compile(
    r"(?i)(?!(?:with|through|up|t?here|where)-)\w+-(?:ins?|ups?|outs?|offs?|ons?|free|thru)"
)

TOO_LONG = Message("The file is too long for one article. Split it into smaller files.")
_NOT_READ = Message("The file could not be read. Use Markdown, DOCX or PDF, with no password.")


def is_pdf(content: bytes) -> bool:
    """Tell whether the bytes are a PDF file.

    A PDF's header may come after other bytes. A text that only mentions the header has no trailer.
    """
    trailer = re.search(rb"startxref\s+\d+\s+%%EOF", content[-2048:])
    return content.startswith(b"%PDF-") or bool(trailer and b"%PDF-" in content[:1024])


def as_markdown(content: bytes) -> str:
    """Return the file's text as Markdown. Raise `Unreadable` if it is damaged, too long or has no text."""
    is_zip = content.startswith(b"PK\x03\x04")  # A DOCX file is a ZIP archive.
    try:
        if is_zip or is_pdf(content):
            read = _from_docx if is_zip else _from_pdf
            text = sandbox.run(
                lambda: _unless_huge(read(content)), settings().pdf_seconds, settings().pdf_megabytes
            )
        else:
            text = grids.decode(content)
    except (sandbox.SandboxError, Unreadable):
        raise Unreadable(_NOT_READ) from None
    if text is None:
        raise Unreadable(TOO_LONG)
    # PostgreSQL's JSONB can hold neither a NUL nor a lone surrogate.
    if not (text := re.sub("[\x00\ud800-\udfff]", "", re.sub(r"\r\n?", "\n", text)).strip()):
        raise Unreadable(Message("The file has no text. A scanned page is only a picture."))
    return text


def _unless_huge(text: str | None) -> str | None:
    """Return None for a text that is longer than an upload may be, so that it never leaves the subprocess."""
    return None if text and len(text) > limits.current().upload_bytes else text


def _escape_markdown(words: str) -> str:
    """Escape what was plain text in the file, so that it is not taken for Markdown."""
    return re.sub(r"([\\`*_\[\]<|]|^[#>=~]|&(?=#?\w+;))", r"\\\1", single_line(words))


def _from_docx(content: bytes) -> str | None:
    """Return a DOCX file's paragraphs and tables as Markdown, or None if it unpacks to too much."""
    import docx
    from docx.text.paragraph import Paragraph

    if size_limits.has_too_many_parts(content):
        return None
    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > UNPACKED_BYTES:
        return None
    text = ""
    document = docx.Document(io.BytesIO(content))
    for block in _children(document.element.body, "p", "tbl"):
        if block.tag == f"{_WORD}tbl":
            lines = "\n".join(_table(block))
        else:
            lines = _paragraph(Paragraph(block, document))
        if lines:
            continues_list = all(re.match(r"(-|1\.) ", line) for line in (lines, text.rpartition("\n")[2]))
            text += ("\n" if continues_list else "\n\n") + lines
    return text


def _children(element: Any, *names: str) -> Iterator[Any]:
    """Yield the children with these tag names, also from inside content controls and tracked insertions.

    A control that only shows its placeholder is skipped.
    """
    for child in element:
        name = str(child.tag).removeprefix(_WORD)
        if name in names:
            yield child
        elif name in _WRAPPERS and child.find(f"{_WORD}sdtPr/{_WORD}showingPlcHdr") is None:
            yield from _children(child, *names)


def _words(element: Any) -> str:
    """Return the plain text of a paragraph, or of a cell with any tables in it."""
    if element.tag != f"{_WORD}p":
        parts = filter(None, map(_words, _children(element, "p", "tbl", "tr", "tc")))
        return {f"{_WORD}tbl": "; ", f"{_WORD}tr": ", "}.get(element.tag, " ").join(parts)
    pieces = (piece for run in _children(element, "r") for piece in _children(run, "t", *_MARKS))
    return "".join(_MARKS.get(piece.tag.removeprefix(_WORD)) or piece.text or "" for piece in pieces)


def _paragraph(paragraph: Any) -> str:
    """Return a DOCX paragraph as a Markdown heading, list item or plain line, by its style."""
    style, words = (
        (paragraph.style.name or "") if paragraph.style else "",
        _escape_markdown(_words(paragraph._p)),
    )
    if level := re.fullmatch(r"Title|Heading (\d)", style):
        return words and f"{'#' * min(int(level[1] or 0) + 1, 6)} {words}"
    # python-docx has no public way to ask whether a paragraph is in a list.
    if style.startswith("List") or paragraph._p.xpath("./w:pPr/w:numPr"):
        return words and f"{'1.' if 'Number' in style else '-'} {words}"
    return words


def _table(table: Any) -> Iterator[str]:
    """Yield a DOCX table as lines of Markdown. A merged cell has its text in the first of its places."""
    rows = []
    for row in _children(table, "tr"):
        cells = [""] * min(row.grid_before, _MOST_COLUMNS)
        for cell in _children(row, "tc"):
            cells += [_escape_markdown(_words(cell)), *[""] * min(cell.grid_span - 1, _MOST_COLUMNS)]
        if any(cells):
            rows.append(cells)
    width = max(map(len, rows), default=0)
    for index, cells in enumerate(rows):
        yield f"| {' | '.join(cells + [''] * (width - len(cells)))} |"
        if index == 0:
            yield "|" + " --- |" * width


def _from_pdf(content: bytes) -> str | None:
    """Return a PDF's text as Markdown, or None if it has too many pages."""
    import pypdfium2

    if len(document := pypdfium2.PdfDocument(content)) > MOST_PAGES:
        return None
    pages = _rejoin_hyphenated([page.get_textpage().get_text_range() for page in document])
    return "\n\n".join(_paragraphs([_escape_markdown(line) for line in page.splitlines()]) for page in pages)


def _rejoin_hyphenated(pages: list[str]) -> list[str]:
    """Rejoin the words that were split at the end of a line, keeping the hyphen of a compound.

    PDFium gives U+FFFE for a hyphen that ends a line, be it that of "walk-in" or of "sani-tizer". How the
    word is spelled elsewhere in the file decides first.
    """
    known = {word.lower() for page in pages for word in re.findall(r"\w+(?:-\w+)?", page)}

    def mended(match: re.Match[str]) -> str:
        joined, kept = match[1] + match[2], f"{match[1]}-{match[2]}"
        is_compound = kept.lower() in known or _COMPOUND.fullmatch(kept) or not joined.isalpha()
        return kept if is_compound and joined.lower() not in known else joined

    return [re.sub(r"\b(\w+)\ufffe(\w+)", mended, page).replace("\ufffe", "") for page in pages]


def _paragraphs(lines: list[str]) -> str:
    """Join a PDF page's lines into paragraphs, and turn its bullets into Markdown's.

    A line that is nearly as long as the longest was broken by the page, and not by its author.
    """
    full, text = 0.8 * max(map(len, lines), default=0), ""
    lines = [re.sub(r"^[•▪◦·]\s*", "- ", line) for line in lines if line]
    for line, following in itertools.zip_longest(lines, lines[1:], fillvalue=""):
        runs_on = len(line) >= max(full, 40) and not re.match(r"(-|\d+[.)]) ", following)
        text += line + (" " if runs_on else "\n\n")
    return text
