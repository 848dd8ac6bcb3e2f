"""Filling numbers, temperatures and ratings."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tenant_app.definition import numbers
from tenant_app.definition.text import folded
from tenant_app.extracting.hints import Slot
from tenant_app.extracting.numerals import NUMBER, value_of
from tenant_app.extracting.placing import Takers, only, place_each
from tenant_app.extracting.sheet import Sheet
from tenant_app.extracting.utterance import Found

_UNITS = {
    "C": r"(?:(?:°|degrees?|deg|grados?) ?)?(?:c|celsius|centigrade|centigrados?)",
    "F": r"(?:(?:°|degrees?|deg|grados?) ?)?(?:f|fahrenheit|farenheit)",
    "degrees": r"°|degrees?|degs?|grados?",
    "usd": r"usd|\$|dollars?|dolares|bucks",
    "lb": r"lbs?|pounds?|libras?",
    "kg": r"kgs?|kilos?|kilogram\w*",
    "oz": r"oz|ounces?|onzas?",
    "gal": r"gal|gallons?|galon(?:es)?",
    "l": r"l|lit(?:er|re|ro)s?",
    "ppm": r"ppm|parts per million|partes por millon",
    "%": r"%|percent|por ciento",
    "min": r"mins?|minutes?|minutos?",
    "h": r"h|hrs?|hours?|horas?",
    "days": r"days?|dias?",
    "cases": r"cases?|box(?:es)?|cajas?",
    "stars": r"stars?|estrellas?|(?:out of |de |/)(?:5|five|cinco|10|ten|diez)",
}
_AMOUNT = re.compile(
    rf"(?<![\w#/])(?<!\d[.,:-])(?P<sign>(?<![\w-])-|minus |negative |menos )?(?P<money>\$ ?)?(?P<n>{NUMBER})"
    rf"(?:(?: ?(?P<unit>{'|'.join(_UNITS.values())}))(?!\w)|(?![\w/]|[:-]\d))"
    r"(?P<below> below zero| below(?! \w)| bajo cero)?"
)
_NUMBERED = r"(?:table|mesa|invoice|factura|order|pedido|number|numero|lot|lote|room|aisle|suite|call|al) "
_LIMIT = r"(?:(?:should|must|supposed to) be|debe\w* (?:estar|ser)|above|below|under|over|arriba de|mas de)(?: at| a)? "


class Amount(NamedTuple):
    number: float
    unit: str


def _unit(words: str) -> str:
    return next((name for name, pattern in _UNITS.items() if re.fullmatch(pattern, words)), words)


def _unit_of(slot: Slot) -> str:
    if slot.type != "number":
        return "degrees" if slot.type == "temperature" else "stars"
    if stated := _unit(folded(getattr(slot.question, "unit", "")).strip()):
        return "degrees" if stated in ("C", "F") else stated
    named = (name for name, pattern in _UNITS.items() if len(name) > 1 and slot.labelled(pattern))
    return next(named, "")


def _amounts(sheet: Sheet, slots: Sequence[Slot]) -> Iterator[Found]:
    said = sheet.said
    # The 2 of "Cooler 2" is a part of a name.
    numbered = {
        (name[at].text, term.text)
        for slot in slots
        for name in slot.names
        for at, term in enumerate(name[1:])
        if term.text.isdigit()
    }
    for match in _AMOUNT.finditer(said.unread):
        unit = "usd" if match["money"] else _unit(match["unit"] or "")
        number = value_of(match["n"], sheet.situation.language)
        if not unit:
            lead = said.before(match.start(), r"(\w+) (?:number |numero )?")
            if said.before(match.start(), _NUMBERED) or (lead and (lead[1], f"{number:g}") in numbered):
                continue
            article = match["n"] in ("un", "una", "uno", "one", "once")
            if (
                article
                and len(said.words) > 1
                and not said.before(match.start(), "(?:is|at|a|en|menos|minus) ")
            ):
                continue
            if match["n"] in ("un", "una") and len(said.words) > 1:
                continue
        if not said.before(match.start(), _LIMIT):
            yield Found(Amount(-number if match["sign"] or match["below"] else number, unit), *match.span())


def fill_amounts(sheet: Sheet) -> None:
    said = sheet.said
    slots = [
        slot
        for slot in sheet.open("number", "temperature", "rating")
        if slot not in sheet.party_slots or len(sheet.party_slots) > 1 or len(sheet.open("number")) > 1
    ]
    if not slots:
        return
    units = {slot: _unit_of(slot) for slot in slots}
    mentions = list(_amounts(sheet, slots))
    alone = len(said.leftover()) <= 3

    def family(one: Found) -> str:
        return "degrees" if one.value.unit in ("C", "F") else str(one.value.unit)

    def able(one: Found) -> list[Slot]:
        if unit := family(one):
            exact = [slot for slot in slots if units[slot] == unit]
            return exact or [
                slot for slot in slots if not units[slot] and unit in ("usd", "cases", "lb", "kg")
            ]
        # A number that counts something, as in "3 trays", is no temperature.
        noun = said.after(one.end, r" ([a-z]+s)")
        counts = noun and noun[1] not in ("is", "was", "as", "this", "has", "its", "es", "las", "los", "plus")
        return [slot for slot in slots if not (counts and units[slot] in ("degrees", "stars"))]

    def usual(one: Found, rivals: Sequence[Slot]) -> Slot | None:
        reads = said.before(one.start, r"(?:at|to|reads?|reading|temped|hit|is|was|a|marca|marco) ")
        sole = only(rivals)
        sure = sole and (units[sole] == family(one) != "" or (units[sole] == "degrees" and reads))
        return sole if sure or (alone and len(slots) == 1 and len(said.leftover()) == 1) else None

    fitting = {one: able(one) for one in mentions}
    takers = {one: Takers(rivals, usual(one, rivals)) for one, rivals in fitting.items()}
    for slot, found in place_each(sheet, takers).items():
        sheet.put(slot, found._replace(value=_converted(slot, found.value)))
        said.claim(found.start, found.end)


def _converted(slot: Slot, amount: Amount) -> float:
    wanted = _unit(folded(getattr(slot.question, "unit", "")))
    if amount.unit in ("C", "F") and wanted in ("C", "F"):
        return numbers.exact(round(numbers.in_scale(amount.number, amount.unit, wanted), 2))
    return numbers.exact(amount.number)
