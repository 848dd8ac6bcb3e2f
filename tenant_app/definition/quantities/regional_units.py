"""Rewrite a form's JSON for an organization that uses another temperature scale or currency."""

import copy
import re
from collections.abc import Iterator
from typing import Any

from tenant_app.definition.fields import FIELD_TYPES
from tenant_app.definition.quantities import numbers

Json = dict[str, Any]

# A temperature inside a text, such as "41°F" or "-18 °C".
_DEGREES = re.compile(r"(?<![\d.,])(-?\d+(?:\.\d+)?) ?°([FC])")
_TEXTS = ("title", "description", "label", "help", "placeholder")


def _objects(node: Any) -> Iterator[Json]:
    """Yield every JSON object in the tree, at any depth."""
    if isinstance(node, dict):
        yield node
        for child in node.values():
            yield from _objects(child)
    elif isinstance(node, list):
        for child in node:
            yield from _objects(child)


def _has_temperature_scale(part: Json) -> bool:
    kind = FIELD_TYPES.get(str(part.get("type")))
    return kind is not None and kind.has_temperature_scale


def adapt_to_region(document: Json, scale: str, currency: str) -> Json:
    """Return a copy of the form's JSON that uses this temperature scale and currency.

    The unit USD is replaced, with no change to the amounts. Temperature limits, the values in conditions and
    the likes of "41°F" in a text are converted. A form that calculates with a temperature keeps its own
    scale, since a formula cannot be converted.
    """
    parts = list(_objects(document := copy.deepcopy(document)))
    for part in parts:
        if part.get("unit") == "USD":
            part["unit"] = currency
    readings = [part for part in parts if _has_temperature_scale(part) and part["unit"] != scale]
    scales = {reading["key"]: reading["unit"] for reading in readings}
    if any(scales.keys() & re.findall(r"\w+", part.get("formula", "")) for part in parts):
        return document
    for part in parts:
        # Only a condition's rule has a `field`.
        if part.get("field") in scales:
            _convert(part, ("value",), scales[part["field"]], scale)
        for name in part.keys() & _TEXTS:
            part[name] = _reworded(part[name], scale)
    for reading in readings:
        for holder in (reading, reading.get("pass") or {}):
            _convert(holder, ("min", "max", "default"), reading["unit"], scale)
        reading["unit"] = scale
    return document


def _convert(holder: Json, names: tuple[str, ...], given: str, wanted: str) -> None:
    for name in names:
        if isinstance(holder.get(name), int | float):
            holder[name] = round(numbers.convert_temperature(holder[name], given, wanted), 1)


def _reworded(text: Any, scale: str) -> Any:
    """Convert the temperatures that are written in a text, in each of its languages."""
    if isinstance(text, dict):
        return {tag: _reworded(words, scale) for tag, words in text.items()}
    return text and _DEGREES.sub(
        lambda found: f"{round(numbers.convert_temperature(float(found[1]), found[2], scale), 1):g}°{scale}",
        text,
    )
