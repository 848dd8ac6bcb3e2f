"""Lucide icons, drawn inline so that a page loads only those it shows."""

import functools
import json
from typing import Any

from markupsafe import Markup

from tenant_app.core import bundled


@functools.cache
def _shapes() -> Any:
    return json.loads((bundled.STATIC / "vendor" / "icons.json").read_bytes())


@functools.cache
def icon(name: str) -> Markup:
    """Decoration only: the text beside it, or a label, carries the meaning."""
    elements = (
        Markup("<{} {}/>").format(
            tag, Markup(" ").join(Markup('{}="{}"').format(*a) for a in attributes.items())
        )
        for tag, attributes in _shapes()[name]
    )
    return Markup('<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">{}</svg>').format(
        Markup().join(elements)
    )
