"""Fill phone, e-mail and web address questions from a message, whether it was typed or dictated."""

import re

from tenant_app.parsers.answer_extraction.extraction_state import ExtractionState
from tenant_app.parsers.answer_extraction.language.numerals import value_of
from tenant_app.parsers.answer_extraction.slot_assignment import assign_mentions, only_slot
from tenant_app.parsers.answer_extraction.utterance import FoundValue

_DOT = r"(?:\.| dot | punto )"
# "ana@example.com", or as dictated: "ana at example dot com", "ana arroba ejemplo punto mx".
_EMAIL = re.compile(
    rf"(?<![\w.+-])[\w+'-]{{1,64}}(?:{_DOT}[\w+-]{{1,64}}){{0,4}}"
    rf"(?:@| arroba | at (?=[\w-]{{1,63}}(?: dot |\.(?:com|org|net"
    rf"|edu)\b)))[\w-]{{1,63}}(?:{_DOT}[a-z][\w-]{{0,62}}){{1,4}}"
)
# "https://example.com/menu" or "www.example.com", without any punctuation after it.
_URL = re.compile(r"\b(?:https?://|www\.)[^\s~]{0,500}[\w/]")
_DIGIT = (
    r"(?:zero|oh|one|two|three|four|five|six|seven|eight|nine|cero|uno|dos|tres|cuatro|cinco|seis"
    r"|siete|ocho|nueve)"
)
# In order: "(415) 555-0123", "+52 55 1234 5678", "020 7946 0958", "55 1234 5678", "612 345 678", and ten or
# eleven digits as words.
_PHONE = re.compile(
    r"(?<![\w/:#$-])(?:(?:\+?1[ .-]?)?\(?\d{3}\)?[ .-]?\d{3}[ .-]?\d{4}|\+\d(?:[ ().-]{0,2}\d){7,13}"
    r"|0\d(?:[ -]?\d){8,9}|\d\d[ -]\d{4}[ -]\d{4}|[6-9]\d\d(?: \d{3} \d{3}|(?: \d\d){3})"
    rf"|{_DIGIT}(?:,? {_DIGIT}){{9,10}})(?![\w/:])"
)


def _email(words: str) -> str:
    """Turn a dictated address into a written one."""
    return re.sub(r" dot | punto ", ".", re.sub(r" at | arroba ", "@", words))


def _phone(words: str) -> str:
    """Turn a number that was dictated as words into digits."""
    if not words[0].isalpha():
        return words
    return "".join(str(int(value_of(word))) for word in re.findall(r"\w+", words))


def fill_addresses(sheet: ExtractionState) -> None:
    """Fill the e-mail, web address and phone questions.

    What is found is claimed even if the form has no question for it, so that its digits are not read as
    something else.
    """
    said = sheet.said
    for kind, pattern, label in (
        ("email", _EMAIL, "e-?mail|correo"),
        ("url", _URL, "website|sitio web"),
        ("phone", _PHONE, "(?:tele)?phone|telefono|celular"),
    ):
        mentions = []
        for match in pattern.finditer(said.unread):
            # An invoice or order number can look like a phone number.
            if kind == "phone" and said.before(
                match.start(), r"(?:invoice|order|factura|pedido|lot)(?: \w+){0,2} "
            ):
                continue
            value = said.quote(*match.span())
            if kind == "email":
                value = _email(value.lower())
            elif kind == "phone":
                value = _phone(match[0])
            mentions.append(FoundValue(value, *match.span()))
            said.claim(*match.span())
        slots = sheet.open(kind) or [slot for slot in sheet.open("text") if slot.labelled(label)]
        for slot, found in assign_mentions(sheet, mentions, slots, only_slot(slots)).items():
            sheet.put(slot, found)
