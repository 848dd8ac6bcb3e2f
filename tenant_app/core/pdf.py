"""HTML to PDF. Only workers call this."""

import base64
import io
import itertools
import logging
import re
import tempfile
from pathlib import Path
from types import ModuleType

from flask import has_app_context

from tenant_app.core import bundled, images
from tenant_app.core.settings import settings
from tenant_app.spreadsheets import sandbox

FONTS = bundled.STATIC / "vendor" / "fonts"

_BEYOND_THE_BUNDLED = re.compile("[\u0900-\u1dff\u2300-\U0010ffff]")
# The engine's own limits would refuse a report with many photos. Those of `make` hold instead.
_ROOM = {
    "max_resources": 5000,
    "max_total_bytes": 2**30,
    "max_document_bytes": 2**30,
    "max_render_seconds": None,
}
# In place of the engine's own, which is parsed for each PDF and is mostly about other elements.
_BASE_STYLES = """
html { font-size: 10px; color: black; line-height: 1.5; border: 1px none; width: auto; height: auto; }
body, div, h1, h2, p, ol, ul, li, table, tr, th, td { display: block; }
h1, h2, p { margin: 1em 0; }
h1, h2 { font-weight: bold; -pdf-outline: true; -pdf-outline-open: false; -pdf-outline-level: 0; }
h2 { -pdf-outline-level: 1; }
tr, th, td { vertical-align: middle; width: auto; }
b, th { font-weight: bold; }
i { font-style: italic; }
u { text-decoration: underline; }
strike { text-decoration: line-through; }
ul { list-style-type: disc; }
ol { list-style-type: decimal; }
"""


def engine() -> ModuleType:
    """Slow to import, so web processes never do, and a worker does once before it forks."""
    from reportlab import rl_config
    from xhtml2pdf import pisa

    # Its warnings, such as the one for a missing glyph, quote the answers.
    logging.getLogger("xhtml2pdf").setLevel(logging.CRITICAL + 1)
    rl_config.useA85 = 0  # Encoding streams as ASCII triples the time for a page with a picture.
    return pisa  # type: ignore[no-any-return]


def _face(family: str, file: Path | str, *, bold: bool = False, italic: bool = False) -> str:
    style = "font-weight: bold;" * bold + "font-style: italic;" * italic
    return f'@font-face {{ font-family: {family}; src: url("{file}"); {style} }}'


def _fallbacks(page: str) -> list[Path]:
    needed = has_app_context() and _BEYOND_THE_BUNDLED.search(page)
    return [font for font in settings().pdf_fonts if font.is_file()] if needed else []


def with_fonts(page: str) -> str:
    """Fonts cost time, so a page gets only those it needs. A character takes the first that has it."""
    faces = {"Text": [_face("Text", "regular.ttf"), _face("Text", "bold.ttf", bold=True)]}
    if "<i>" in page:
        faces["Text"] += [
            _face("Text", "italic.ttf", italic=True),
            _face("Text", "bold-italic.ttf", bold=True, italic=True),
        ]
        faces["Upright"] = [_face("Upright", "regular.ttf")]  # The italics have no Arabic.
    faces |= {f"Fallback{n}": [_face(f"Fallback{n}", font)] for n, font in enumerate(_fallbacks(page))}
    rules = " ".join(face for some in faces.values() for face in some)
    return page.replace(
        "</head>", f"<style>{rules} body {{ font-family: {', '.join(faces)}; }}</style></head>", 1
    )


def _with_files(page: str, folder: Path) -> str:
    """The engine's parser is slow to read an image as a data: URL, so each goes into a file."""

    def as_file(match: re.Match[str]) -> str:
        file = folder / f"{match.start()}.{match[1]}"
        file.write_bytes(base64.b64decode(match[2]))
        return f'<img src="{file}"'

    return re.sub(r'<img src="data:image/(png|jpeg);base64,([^"]*)"', as_file, page)


def from_html(page: str) -> bytes:
    """The page can load its fonts and data: URLs, and nothing else from disk or network."""
    from xhtml2pdf.config.resources import ResourceAccessPolicy

    with tempfile.TemporaryDirectory() as folder:
        page, output = _with_files(page, Path(folder)), io.BytesIO()
        readable = (Path(folder), *_fallbacks(page))
        policy = ResourceAccessPolicy.server(FONTS, allow_remote=False, extra_roots=readable, **_ROOM)
        result = engine().CreatePDF(
            with_fonts(page),
            output,
            path=str(FONTS / "page.html"),
            resource_policy=policy,
            default_css=_BASE_STYLES,
        )
    if result.err:
        raise RuntimeError(f"xhtml2pdf met {result.err} errors")
    return output.getvalue()


def warm_up() -> None:
    """Read the fonts, for the forks of this process to inherit."""
    from_html("<html><head></head><body><table><tr><td><b><i>Ready</i></b></td></tr></table></body></html>")


def make(page: str) -> bytes:
    """Within the operator's limits. Raises `confined.Failed`."""
    return sandbox.run(lambda: from_html(page), settings().pdf_seconds, settings().pdf_megabytes)


def as_pictures(content: bytes, most: int) -> list[bytes]:
    """Its first pages as PNGs, since phones show no PDF inside a page. Raises `confined.Failed`."""

    def draw() -> list[bytes]:
        import pypdfium2

        pages = itertools.islice(pypdfium2.PdfDocument(content), most)
        return [images.encode(page.render(scale=2).to_pil(), "PNG") for page in pages]

    return sandbox.run(draw, settings().pdf_seconds, settings().pdf_megabytes)
