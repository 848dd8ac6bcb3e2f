"""Repair phone numbers that a spreadsheet treated as numbers, or refuse them if digits were lost."""

import re
from decimal import Decimal

import phonenumbers

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

# "4.155550123E+9", which is whole, or "4.16E+9", which has lost digits.
_EXPONENT = re.compile(r"(\d)(?:[.,](\d+))?E\+?(\d\d?)", re.IGNORECASE)
# "4155550123.0" or "4,155,550,123".
_QUANTITY = re.compile(r"(\d+|\d{1,3}(?:,\d{3}){3,}|\d{1,3}(?:\.\d{3}){3,})(?:[.,]00?)?")
# A rounded exponent that was written out again, such as "4160000000".
_ROUNDED = re.compile(r"[1-9]\d{2,}0{7}|[2-9]\d{4,}0{6}")
# A negative number, left by a spreadsheet that worked out "+1-415-555-0123" as a subtraction.
_SUBTRACTED = re.compile(r"-\d+")
# Digits that may start with a country code whose plus sign was dropped: "525512345678" or "00525512345678".
_INTERNATIONAL = re.compile(r"(?:00)?([1-9][\d ]{9,20})")
# Mexico dropped the 1 before mobile numbers in 2019, and WhatsApp's exports still have it.
_OLD_MEXICAN_MOBILE = re.compile(r"^(\+?52) ?1((?:[ ()-]*\d){10})$")

_RUINED = Message(
    "The spreadsheet turned this phone number into a quantity, and digits were lost. "
    "Format the column as text, and type the number again."
)


def restore_phone_number(typed: str, region: str) -> str:
    """Return the number as it was first typed, with any plus sign that it lost.

    Raise `Unreadable` if the spreadsheet destroyed digits.
    """
    if short := _EXPONENT.fullmatch(typed):
        if len(short[2] or "") < int(short[3]):
            raise Unreadable(_RUINED)
        typed = format(Decimal(typed.replace(",", ".")), "f")
    if quantity := _QUANTITY.fullmatch(typed):
        typed = re.sub("[.,]", "", quantity[1])
    if _ROUNDED.fullmatch(typed) or _SUBTRACTED.fullmatch(typed):
        raise Unreadable(_RUINED)
    typed = _OLD_MEXICAN_MOBILE.sub(r"\1\2", typed)
    if (figures := _INTERNATIONAL.fullmatch(typed)) and not _is_national(typed, region):
        return f"+{figures[1]}" if _exists(f"+{figures[1]}") else typed
    return typed


def _is_national(typed: str, region: str) -> bool:
    try:
        number = phonenumbers.parse(typed, region)
    except phonenumbers.NumberParseException:
        return False
    return phonenumbers.is_possible_number_with_reason(number) == phonenumbers.ValidationResult.IS_POSSIBLE


def _exists(international: str) -> bool:
    try:
        return phonenumbers.is_valid_number(phonenumbers.parse(international))
    except phonenumbers.NumberParseException:
        return False
