"""Numbers as spreadsheets write them."""

import re
from decimal import Decimal

from tenant_app.definition import numbers
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import tidy

_CURRENCY = r"(?:(?:US|MX|CA|C)?\$|[€£¥]|USD|MXN|CAD|EUR|GBP|M\.?N\.?|pesos?|d[oó]lares|dollars?)"
_AMOUNT = re.compile(
    rf"(?P<before>[-+]?) ?(?:{_CURRENCY} ?){{0,2}}(?P<sign>[-+]?) ?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?:E(?P<exponent>[-+]?[0-9]{1,3}))?"
    rf"(?: ?{_CURRENCY}){{0,2}}(?P<after>-?)",
    re.IGNORECASE,
)
_MARKS = str.maketrans("−–’０１２３４５６７８９．，", "--'0123456789.,")
_LONGEST = 100


def _shape(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}([{group}' ])[0-9]{{3}}(?:\2[0-9]{{3}})*"
    return re.compile(rf"(?=.*[0-9])({grouped}|[0-9]*)(?:[{point}]([0-9]*))?")


_SHAPES = {True: _shape(",", "."), False: _shape(".", ",")}


def readings(typed: str, unit: str = "") -> dict[bool, int | float]:
    """By whether the comma is the decimal mark, each number that the text can be. Raises `Unreadable`."""
    text = tidy(typed).translate(_MARKS)
    if unit and text.lower().endswith(unit.lower()):
        text = text[: -len(unit)].rstrip()
    # Accountants put what is negative in brackets.
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    found = {}
    amount = _AMOUNT.fullmatch(text) if len(text) <= _LONGEST else None
    if amount and len(sign := amount["before"] + amount["sign"] + amount["after"]) < 2:
        for comma, shape in _SHAPES.items():
            # Nobody groups the digits before an exponent.
            if (parts := shape.fullmatch(amount["digits"])) and not (parts[2] and amount["exponent"]):
                whole = parts[1].replace(parts[2] or " ", "") or 0
                found[comma] = numbers.exact(
                    Decimal(f"{sign}{whole}.{parts[3] or 0}E{amount['exponent'] or 0}")
                )
    if not found:
        raise Unreadable(Message("Enter a number."))
    return found
