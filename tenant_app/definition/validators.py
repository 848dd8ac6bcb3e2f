"""Define the named checks that a manager can put on a text field, such as ZIP code. Plug-ins can add more."""

import re
from collections.abc import Callable

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry

Validator = Callable[[str], None]
"""A function that raises `Unreadable` to refuse an answer."""

VALIDATORS: Registry[str, Validator] = Registry("validators")
VALIDATOR_NAMES: dict[str, Message] = {"": Message("Any text")}


def validator(name: str, label: Message) -> Callable[[Validator], Validator]:
    """Return a decorator that registers a validator.

    Definitions store `name`, and the builder shows `label`.
    """

    def register(check: Validator) -> Validator:
        VALIDATORS.add(name, check)
        VALIDATOR_NAMES[name] = label
        return check

    return register


@validator("digits", Message("Digits only"))
def digits(answer: str) -> None:
    if not re.fullmatch(r"[0-9]+", answer):
        raise Unreadable(Message("Use digits only."))


@validator("zip_code", Message("ZIP code"))
def zip_code(answer: str) -> None:
    if not re.fullmatch(r"[0-9]{5}(-[0-9]{4})?", answer):
        raise Unreadable(Message("Enter a ZIP code, such as 94105."))


@validator("barcode", Message("Product barcode"))
def barcode(answer: str) -> None:
    """Accept a GTIN, such as a UPC, whose check digit is right.

    Weighted 1, 3, 1, … from the right, its digits add up to a multiple of ten.
    """
    digits(answer)
    total = sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(reversed(answer)))
    if len(answer) not in (8, 12, 13, 14) or total % 10:
        raise Unreadable(Message("That is not a barcode. Check each digit."))
