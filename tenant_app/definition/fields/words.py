"""Answers that are typed as words."""

from typing import Any, ClassVar

import phonenumbers

from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.base import EQUALITY, INCLUSION, PRESENCE, Question, register
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages


class Words(Question):
    group = Message("Text")
    widget = "fields/_input.html"
    operators = (*EQUALITY, *INCLUSION, *PRESENCE)
    input_type: ClassVar[str] = "text"

    def parse(self, raw: Any, languages: Languages) -> str:
        if not isinstance(raw, str):
            raise Unreadable(Message("This must be text."))
        text = raw.replace("\r\n", "\n").strip()
        if len(text) > (limit := limits.current().answer_length):
            raise Unreadable(Message("Use at most %(limit)s characters.", limit=limit))
        return text


@register
class ShortText(Words):
    name = Message("Short text")
    icon = "text-cursor-input"
    type: str = "text"


@register
class LongText(Words):
    name = Message("Long text")
    icon = "text-align-start"
    widget = "fields/_textarea.html"
    type: str = "textarea"


@register
class Phone(Words):
    """Stored as E.164. A number typed without a country code is taken to be from `region`."""

    name = Message("Phone")
    icon = "phone"
    input_type = "tel"
    operators = PRESENCE
    type: str = "phone"
    region: str = "US"

    def parse(self, raw: Any, languages: Languages) -> str:
        try:
            number = phonenumbers.parse(super().parse(raw, languages), self.region)
        except phonenumbers.NumberParseException:
            number = None
        possible = phonenumbers.ValidationResult.IS_POSSIBLE
        if not number or number.extension or phonenumbers.is_possible_number_with_reason(number) != possible:
            raise Unreadable(Message("Enter a phone number with its area code."))
        return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)

    def display(self, answer: str, languages: Languages) -> str:
        number = phonenumbers.parse(answer)
        return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.INTERNATIONAL)
