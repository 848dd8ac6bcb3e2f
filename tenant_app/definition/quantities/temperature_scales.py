"""Convert readings, limits and conditions when a temperature question changes between °F and °C."""

import contextlib
from typing import Any

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.quantities import numbers


def converted(degrees: float, given: str, wanted: str) -> int | float:
    """Convert a reading or a limit to the other scale.

    A tenth of a degree Fahrenheit takes two places in Celsius. With fewer, a reading that just failed could
    pass, and 40 °F would come back as 39.9.
    """
    if given == wanted:
        return degrees
    return numbers.storable_number(
        round(numbers.convert_temperature(degrees, given, wanted), 2 if wanted == "C" else 1)
    )


def converted_setting(value: Any, given: str, wanted: str) -> Any:
    """Convert a setting or a rule's value, which may also be a list, text or empty."""
    if isinstance(value, list):
        return [converted_setting(member, given, wanted) for member in value]
    with contextlib.suppress(Unreadable):
        degrees = (
            numbers.read_temperature(value, given, "en")
            if isinstance(value, str)
            else numbers.storable_number(value)
        )
        return converted(degrees, given, wanted)
    return value


def with_scale(value: Any, scale: str) -> Any:
    """Write the scale after a bare number, so that it means the same to a question in either scale."""
    if isinstance(value, list):
        return [with_scale(member, scale) for member in value]
    with contextlib.suppress(Unreadable):
        numbers.read_number(str(value), "en")
        return f"{value} °{scale}"
    return value
