"""Fill the text questions that ask for a person's name, or for a first or last name.

The main person is the speaker, the guest or whoever the form is about. Anyone else, such as a witness, is
filled in only if nearby words point to their question.
"""

import re
from collections.abc import Iterator, Sequence

from tenant_app.parsers.answer_extraction.extraction_state import BOOKING, ExtractionState
from tenant_app.parsers.answer_extraction.finders.name_finder import (
    FIRST_NAME_WORDS,
    HONORIFIC,
    LAST_NAME_WORDS,
    PARTICLES,
    NameMention,
    names_in,
)
from tenant_app.parsers.answer_extraction.language.lexicon import word_set
from tenant_app.parsers.answer_extraction.language.term_matching import content_terms
from tenant_app.parsers.answer_extraction.question_slots import QuestionSlot
from tenant_app.parsers.answer_extraction.slot_assignment import CompetingSlots, only_slot, resolve_mentions
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Utterance, value_spanning

# A label of only these words asks for the main person's name, as "Full name" and "Reservation under" do.
_PLAIN = word_set(
    """name names full complete legal booking booked reservation under contact employee person party table
    injured lesionado nombre nombres apellido apellidos completo reserva reservacion contacto empleado
    persona titular"""
)
# A label with one of these asks for the name of something other than a person, as "Supplier name" does.
_THINGS = (
    r"company|business|supplier|vendor|product|item|dish|food|event|clinic|hospital|restaurant|file|equipment"
    r"|unit|empresa|negocio|proveedor|producto|platillo|evento|clinica|equipo|address|direccion"
)
# Signs that a message is about choosing a restaurant, so that capitals may be its name.
_PLACES = r"restaurant\w*|cuisine|food|menu|website|address|neighbou?rhood|area|town|near|or|not"
# What speakers introduce themselves with.
_SPEAKER = r"(?:this is|i am|i'?m|my name is|soy|me llamo|mi nombre es) "
# A verb after a name, which shows that it is a person's: "Ana Ruiz slipped".
_ACTS = r" (?:\w+ed|cut|fell|hit|hurt|said|says|found|got|had|was|se|dijo|dice|tuvo)"
_ROLE = r"guest|customer|client[ea]?|employee|emplead[oa]"


def _part(slot: QuestionSlot) -> str | None:
    """Return `full`, `first` or `last` if the question asks for a person's name, and otherwise None."""
    if slot.labelled(_THINGS):
        return None
    if slot.labelled(r"full name|nombre completo|nombres? y apellidos?|first and last|name and surname"):
        return "full"
    if slot.labelled(rf"{LAST_NAME_WORDS}|name \(last") or slot.is_just("last"):
        return "last"
    if slot.labelled(rf"{FIRST_NAME_WORDS}|name \(first") or slot.is_just("first"):
        return "first"
    brief = all(len(content_terms(label)) <= 2 for label in slot.labels)
    role = brief and (slot.means("witness", "driver", "doctor") or slot.labelled(r"by|por"))
    asks = slot.labelled(r"names?|nombres?|^who|(?<=^¿)quien|^quien|te llamas|se llama")
    return (
        "full"
        if asks or role or slot.is_just(rf"(?:injured )?(?:{_ROLE}|person)|manager|gerente|server|mesero")
        else None
    )


def _is_main(slot: QuestionSlot) -> bool:
    """Return whether the question asks for the main person's name, and not a third person's."""
    names = map(content_terms, slot.labels)
    plain = any(all(term.text in _PLAIN or term.means("guest") for term in name) for name in names)
    return plain or slot.labelled("te llamas")


def fill_names(sheet: ExtractionState) -> None:
    """Give each name in the message to its question, split into first and last names if the form has both."""
    said = sheet.said
    texts = [slot for slot in sheet.open("text") if slot not in sheet.party_slots]
    parts = {slot: part for slot in texts if (part := _part(slot))}
    if not parts:
        return
    main = {slot: part for slot, part in parts.items() if part != "full" or _is_main(slot)}
    # "Nombre" beside "Apellido" is the first name.
    if sorted(main.values()) == ["full", "last"]:
        main = {slot: part.replace("full", "first") for slot, part in main.items()}
    others = CompetingSlots([slot for slot in parts if slot not in main])
    mentions = names_in(said, sheet.asked in parts, sheet.is_booking)
    given: dict[QuestionSlot, list[FoundValue]] = {}
    for mention in mentions:
        owner = _owner(said, others, mention)
        if not owner and sheet.asked in others.slots and len(mentions) == 1:
            owner = sheet.asked
        if not owner and not main and said.before(mention.start, _SPEAKER):
            owner = only_slot([slot for slot in others.slots if slot.labelled("by|por")])
        if owner:
            given.setdefault(owner, []).append(_written(said, mention.parts))
        elif _is_about_main(sheet, mention, mentions):
            for slot, found in _shared_out(sheet, mention, main):
                given.setdefault(slot, []).append(found)
    cues = [mention.cue for mention in mentions]
    for slot, several in given.items():
        if main.get(slot) == "full" and sorted(cues) == ["first", "last"]:
            ordered = several if cues[0] == "first" else several[::-1]
            several = [value_spanning(" ".join(piece.value for piece in ordered), several)]
        sheet.put(slot, resolve_mentions(said, several))
        if place := sheet.places.get(slot.key):
            said.claim(place.start, place.end)


def _owner(said: Utterance, others: CompetingSlots, mention: NameMention) -> QuestionSlot | None:
    """Return the question about a third person, such as a witness, that the words beside a name point to."""
    # In "Luis saw Ana fall", Ana is not the witness.
    if said.before(mention.start, "saw |vio a "):
        return None
    near = said.beside(mention.start, mention.end, 30, 12)
    return only_slot(others.named([word for word in near if word.term.text not in _PLAIN]))


def _is_about_main(sheet: ExtractionState, mention: NameMention, mentions: Sequence[NameMention]) -> bool:
    """Return whether a name is the main person's.

    Capitals alone may be a place, so they count only in a bare reply, in a booking, or for someone who acts
    or has a role such as "guest".
    """
    said = sheet.said
    if mention.cue == "for":
        return all(other.cue in ("for", "none") for other in mentions)
    if mention.cue != "none" or said.before(mention.start, rf"(?:{_ROLE}),? (?:is |was |es )?"):
        return True
    if len(mention.parts) < 2 or any(other.cue != "none" for other in mentions):
        return False
    if said.after(mention.end, _ACTS) and any(slot.labelled(rf"{_ROLE}|injured") for slot in sheet.slots):
        return True
    books = sheet.proposals or said.says(rf"{BOOKING}|table|cancel\w*|names?") or not said.says(_PLACES)
    return bool(sheet.is_booking and books) or len(said.leftover()) <= len(mention.parts)


def _written(said: Utterance, parts: Sequence[FoundValue]) -> FoundValue:
    """Return the name as it was written, with its capitals and accents."""
    span = value_spanning(None, parts)
    return span._replace(value=said.quote(span.start, span.end))


def _surname_at(sheet: ExtractionState, parts: list[FoundValue]) -> int:
    """Return where the surname starts. Of three names, the second is a surname only in Spanish."""
    main = [at for at, part in enumerate(parts) if part.value not in PARTICLES or at in (0, len(parts) - 1)]
    if len(main) < 3:
        return 1
    # Endings such as those of "Lopez" and "Rosas" suggest a Spanish name, in a message of either language.
    spanish = sheet.in_spanish or any(re.search(r"ez$|[aeiou]\w[ao]s?$", parts[at].value) for at in main[1:3])
    at = main[1] if len(main) == 3 and spanish and len(parts[main[1]].value) > 1 else main[2]
    while at > 1 and parts[at - 1].value in PARTICLES:
        at -= 1
    return at


def _pieces(
    sheet: ExtractionState, mention: NameMention, main: dict[QuestionSlot, str]
) -> dict[str, list[FoundValue]]:
    """Split a name into `first` and `last`. A middle initial is dropped."""
    parts, asked = mention.parts, main.get(sheet.asked) if sheet.asked else None
    has_first = any(slot.key in sheet.situation.proposed for slot, part in main.items() if part == "first")
    if mention.cue in ("first", "last"):
        return {mention.cue: parts}
    if asked and (len(parts) == 1 or (asked == "last" and has_first)):
        return {asked: parts}
    if len(parts) > 1:
        at = _surname_at(sheet, parts)
        initial = at > 1 and len(parts[at - 1].value) == 1
        return {"first": parts[: at - initial], "last": parts[at:]}
    if sheet.said.before(mention.start, rf"{HONORIFIC}|under (?:the name (?:of )?)?"):
        return {"last": parts}
    return {} if mention.cue == "for" else {"first": parts}


def _shared_out(
    sheet: ExtractionState, mention: NameMention, main: dict[QuestionSlot, str]
) -> Iterator[tuple[QuestionSlot, FoundValue]]:
    """Yield each of the main person's questions with the part of the name that it asks for."""
    for part, piece in (_pieces(sheet, mention, main) | {"full": mention.parts}).items():
        slots = [slot for slot in main if main[slot] == part]
        if slot := (sheet.asked if sheet.asked in slots else only_slot(slots)):
            yield slot, _written(sheet.said, piece)
