"""Filling numbers, temperatures and ratings."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tenant_app.definition import numbers
from tenant_app.definition.text import folded
from tenant_app.extracting.hints import Slot
from tenant_app.extracting.lexicon import word_set
from tenant_app.extracting.numerals import NUMBER, value_of
from tenant_app.extracting.placing import Takers, only, place_each
from tenant_app.extracting.sheet import Sheet
from tenant_app.extracting.utterance import Found
from tenant_app.extracting.words import likeness, term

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
_NUMBERED = word_set("table mesa invoice factura order pedido number numero lot lote room aisle suite call")
_VALUED = r"(?:is|was|at|a|en|es) "
_LIMIT = (
    r"(?:(?:should|must|supposed to) be|debe\w* (?:estar|ser)|above|below|under|over|arriba de"
    r"|mas de)(?: at| a)? "
)
_ITS_READING = re.compile(
    rf"(?::| (?:is|was|reads|esta|estaba|marca|marco)(?: reading)?(?: at| a| en)?)"
    rf" (?:-|minus |menos )?{NUMBER}"
)
_BY = (
    r"(?:up|down|rose|risen|dropped|fell|climbed|jumped|gained|lost|off|by|subio|subido|bajo|bajado|aumento)"
    r"(?: about| like| another| como| unos)? "
)
_A_CHANGE = r"change|rise|drop|difference|cambio|aumento|diferencia"
_THAN = r" (?:higher|lower|warmer|colder|hotter|cooler than|too \w+|de mas|de menos|mas (?:alt|baj|fri)\w+)"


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


def _number(sheet: Sheet, words: str, unit: str) -> float | None:
    """Spanish has both 1.500 and 1,500 for thousands. Only a weight or a volume may have three decimals."""
    if not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", words):
        return value_of(words)
    if sheet.in_spanish and unit in ("kg", "lb", "l", "gal", "oz"):
        return None
    if sheet.in_spanish or unit == "usd":
        return int(re.sub("[.,]", "", words))
    # Nobody writes 1.5 as 1.500, so this may be Spanish that was too short to tell.
    return None if not unit and re.search(r"\.\d00", words) else value_of(words)


def _amounts(sheet: Sheet, slots: Sequence[Slot]) -> Iterator[Found]:
    said = sheet.said
    pairs = {pair for slot in slots for name in slot.names for pair in itertools.pairwise(name)}
    pairs = {(a, b) for a, b in pairs if a.text.isdigit() or b.text.isdigit()}
    labels = {one for slot in slots for one in slot.terms}
    for match in _AMOUNT.finditer(said.unread):
        unit = "usd" if match["money"] else _unit(match["unit"] or "")
        if (number := _number(sheet, match["n"], unit)) is None:
            continue
        lead = said.before(match.start(), r"(\w+) (?:number |numero |de )?")
        noun = said.after(match.end(), r" (\w+)")
        # The 2 of "Cooler 2" and the 20 of "$20 bills" are parts of a name.
        in_name = any(
            (lead and b.text == f"{number:g}" and likeness(term(lead[1]), a) > 0.8)
            or (noun and a.text == f"{number:g}" and likeness(term(noun[1]), b) > 0.8 and match["money"])
            for a, b in pairs
        )
        # So is the 2 of "walk-in 2 is at 39", whatever the labels are.
        nouns = [word for word in said.beside(*match.span(), 20, 0) if word.end == match.start() - 1]
        if nouns and not (unit or nouns[0].term.is_filler) and _ITS_READING.match(said.unread, match.end()):
            continue
        if (in_name and unit in ("", "usd")) or said.before(match.start(), _LIMIT):
            continue
        numbered = lead and lead[1] in _NUMBERED and not any(likeness(term(lead[1]), one) for one in labels)
        article = match["n"] in ("un", "una", "uno", "one", "once") and len(said.words) > 1
        valued = match["n"] not in ("un", "una") and (match["sign"] or said.before(match.start(), _VALUED))
        if unit or not (numbered or (article and not valued)):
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
    alone = len(slots) == 1 and len(said.leftover()) == 1

    def family(one: Found) -> str:
        return "degrees" if one.value.unit in ("C", "F") else str(one.value.unit)

    def able(one: Found) -> list[Slot]:
        # "It went up 10 degrees" is a change, and no reading.
        changes = said.before(one.start, _BY) or said.after(one.end, _THAN)
        some = [slot for slot in slots if not changes or units[slot] != "degrees" or slot.labelled(_A_CHANGE)]
        if unit := family(one):
            exact = [slot for slot in some if units[slot] == unit]
            return exact or [
                slot for slot in some if not units[slot] and unit in ("usd", "cases", "lb", "kg")
            ]
        # A number that counts something, as in "3 trays", is no temperature.
        noun = said.after(one.end, r" ([a-z]+s)")
        counts = noun and noun[1] not in ("is", "was", "as", "this", "has", "its", "es", "las", "los", "plus")
        return [slot for slot in some if not (counts and units[slot] in ("degrees", "stars"))]

    def usual(one: Found, rivals: Sequence[Slot]) -> Slot | None:
        reads = said.before(one.start, r"(?:at|to|reads?|reading|temped|hit|is|was|a|marca|marco) ")
        sole = only(rivals)
        sure = sole and (units[sole] == family(one) != "" or (units[sole] == "degrees" and reads))
        counts = sole and family(one) in ("cases", "lb", "kg") and sole.is_just("quantity|qty|cantidad")
        return sole if sure or counts or alone else None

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
