"""Renders Lucide icons as inline SVG, so that a page loads only those that it shows."""

import functools
import json
from typing import Any

from markupsafe import Markup

from tenant_app.core import resource_paths


@functools.cache
def _shapes() -> Any:
    return json.loads((resource_paths.STATIC / "vendor" / "icons.json").read_bytes())


@functools.cache
def icon(name: str) -> Markup:
    """Return the icon's SVG. Screen readers skip it, so the text beside it must carry the meaning."""
    elements = (
        Markup("<{} {}/>").format(
            tag, Markup(" ").join(Markup('{}="{}"').format(*attribute) for attribute in attributes.items())
        )
        for tag, attributes in _shapes()[name]
    )
    return Markup('<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">{}</svg>').format(
        Markup().join(elements)
    )
