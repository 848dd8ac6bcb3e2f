"""HTML to PDF. Only workers call this."""

import io
import logging
from types import ModuleType

from tenant_app.core import bundled

FONTS = bundled.STATIC / "vendor" / "fonts"


def engine() -> ModuleType:
    """Slow to import, so web processes never do, and a worker does once before it forks."""
    from reportlab import rl_config
    from xhtml2pdf import pisa

    # Its warnings, such as the one for a missing glyph, quote the answers.
    logging.getLogger("xhtml2pdf").setLevel(logging.CRITICAL + 1)
    rl_config.useA85 = 0  # Encoding streams as ASCII triples the time for a page with a picture.
    return pisa  # type: ignore[no-any-return]


def from_html(page: str) -> bytes:
    """The page can load the bundled fonts and data: URLs, and nothing else from disk or network."""
    from xhtml2pdf.config.resources import ResourceAccessPolicy

    output = io.BytesIO()
    policy = ResourceAccessPolicy.server(FONTS, allow_remote=False)
    result = engine().CreatePDF(page, output, path=str(FONTS / "page.html"), resource_policy=policy)
    if result.err:
        raise RuntimeError(f"xhtml2pdf met {result.err} errors")
    return output.getvalue()
