"""Read a number that is typed in a setting along with its unit, such as "38°F", "5 lb" or "90 days"."""

import re

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.quantities import numbers, units
from tenant_app.definition.text import folded

_AMOUNT = re.compile(
    r"(?P<sign>[-−+]?)\s*(?P<before>[$€]?)\s*(?P<digits>[-−]?[0-9., ]*[0-9.,])\s*(?P<after>\D*)"
)
_DEGREE_WORDS = re.compile(r"°|\b(degrees?|deg|grados?)\b")
_SCALES = {"f": "F", "fahrenheit": "F", "c": "C", "celsius": "C", "centigrados": "C"}


def read(typed: str, unit: str, language: str) -> int | float:
    """Return the number, in `unit`. A temperature in the other scale is converted.

    Raise `Unreadable` for any other unit than the setting's, since "2 kg" must not become 2 lb.
    """
    match = _AMOUNT.fullmatch(typed)
    if not match or not (typed_unit := match["before"] + match["after"]):
        return numbers.read_number(typed, language)
    number = match["sign"] + match["digits"]
    if scale := _SCALES.get(_without_degrees(unit)):
        if typed_scale := _SCALES.get(_without_degrees(typed_unit) or scale.lower()):
            return numbers.read_temperature(f"{number} {typed_scale}", scale, language)
    elif units.are_same(typed_unit, unit):
        return numbers.read_number(number, language)
    raise Unreadable(
        Message("Enter a number, in %(unit)s.", unit=unit) if unit else Message("Enter a number.")
    )


def _without_degrees(unit: str) -> str:
    # Spanish keyboards have º where others have °.
    return _DEGREE_WORDS.sub("", folded(unit.replace("º", "°"))).strip(" .")
