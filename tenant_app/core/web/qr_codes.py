"""Renders a URL as an inline SVG QR code."""

import segno
from markupsafe import Markup


def qr_code(url: str, label: str) -> Markup:
    """Return the code's HTML. It is black on white whatever the theme, since cameras expect that."""
    drawing = segno.make(url, error="m").svg_inline(omitsize=True, light="#fff", border=3)
    return Markup('<div class="qr" role="img" aria-label="{}">{}</div>').format(label, Markup(drawing))
