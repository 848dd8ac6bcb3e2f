"""Parse numbers as spreadsheets write them: with currency signs, thousands separators and exponents."""

import re
from decimal import Decimal

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.quantities import numbers
from tenant_app.definition.text import single_line

# "$", "MX$", "€", "USD", "M.N." (moneda nacional), "pesos" and the like.
_CURRENCY = r"(?:(?:US|MX|CA|C)?\$|[€£¥]|USD|MXN|CAD|EUR|GBP|M\.?N\.?|pesos?|d[oó]lares|dollars?)"
# A number with its sign and currency on either side: "-$1,200.50", "$-5", "12,50 €", "1.2E+3", "45-".
_AMOUNT = re.compile(
    rf"(?P<before>[-+]?) ?(?:{_CURRENCY} ?){{0,2}}(?P<sign>[-+]?) ?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?:E(?P<exponent>[-+]?[0-9]{1,3}))?"
    rf"(?: ?{_CURRENCY}){{0,2}}(?P<after>-?)",
    re.IGNORECASE,
)
# Typographic and full-width characters, and their ASCII equivalents.
_MARKS = str.maketrans("−–’０１２３４５６７８９．，", "--'0123456789.,")
_LONGEST = 100


def _shape(point: str, group: str) -> re.Pattern[str]:
    """Build the pattern of a number with this decimal `point` and thousands mark, such as `1,234.5`.

    A space or an apostrophe may separate thousands too.
    """
    grouped = rf"[1-9][0-9]{{0,2}}([{group}' ])[0-9]{{3}}(?:\2[0-9]{{3}})*"
    return re.compile(rf"(?=.*[0-9])({grouped}|[0-9]*)(?:[{point}]([0-9]*))?")


# By whether the comma is the decimal mark.
_SHAPES = {True: _shape(",", "."), False: _shape(".", ",")}


def possible_numbers(typed: str, unit: str = "") -> dict[bool, int | float]:
    """Return each number that the text can be, keyed by whether the comma is the decimal mark.

    "1,234" has two meanings and "3,5" has one. `unit` may follow the number. Raise `Unreadable` if it is no
    number.
    """
    text = single_line(typed).translate(_MARKS)
    if unit and text.lower().endswith(unit.lower()):
        text = text[: -len(unit)].rstrip()
    # Accountants put what is negative in brackets.
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    found = {}
    amount = _AMOUNT.fullmatch(text) if len(text) <= _LONGEST else None
    sign = amount["before"] + amount["sign"] + amount["after"] if amount else ""
    if amount and len(sign) < 2:
        for comma, shape in _SHAPES.items():
            # Nobody groups the digits before an exponent.
            if (parts := shape.fullmatch(amount["digits"])) and not (parts[2] and amount["exponent"]):
                whole = parts[1].replace(parts[2] or " ", "") or 0
                found[comma] = numbers.storable_number(
                    Decimal(f"{sign}{whole}.{parts[3] or 0}E{amount['exponent'] or 0}")
                )
    if not found:
        raise Unreadable(Message("Enter a number."))
    return found
