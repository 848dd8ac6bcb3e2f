"""Fill short text questions with a phrase quoted from the message, chosen by what the label asks for.

There is a reader for each of a few kinds of label, such as a body part, a place or a supplier. A message may
also label its own answer, as in "invoice 4471".
"""

import re
from collections.abc import Callable

from tenant_app.definition.text import folded
from tenant_app.parsers.answer_extraction.extraction_state import ExtractionState
from tenant_app.parsers.answer_extraction.language import lexicon
from tenant_app.parsers.answer_extraction.language.term_matching import terms_in
from tenant_app.parsers.answer_extraction.question_slots import QuestionSlot
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Utterance, Word

Span = tuple[int, int]

# Meanings from `lexicon.MEANINGS` that describe an injury.
_HARM = ("landed", "burn", "cut", "fall", "strain", "hit", "injury")
_SIDE = r"left|right|izquierd[oa]|derech[oa]"
# A body part with its side: "left index finger", "mano derecha".
_BODY = re.compile(
    rf"\b(?:(?:{_SIDE}|lower|upper|index|middle|ring|little|pinky) ){{0,2}}"
    rf"(?P<part>{'|'.join(lexicon.BODY_PARTS.split())})s?(?: (?:indice|medio|anular|menique|baja))?"
    r"(?: (?:izquierd|derech)[oa])?\b"
)
# What comes before a real body part: "my ", "ana's ", "la ".
_OWNED = r"(?:\w+'s|my|his|her|their|the|a|both|la|el|los|las|mi|su|un|una|del|al) "
_ARTICLE = r"(?:(?:the|an?|some|my|his|her|la|el|los|las|una?|unos|unas|mi|su) )?"
# Equipment with any words that say which: "left fryer", "walk-in cooler door", "sink in the kitchen".
_EQUIPMENT = re.compile(
    rf"\b(?:(?:{_SIDE}|front|back|bar|prep|hand|mop|ice|walk.?in|reach.?in|kitchen|pizza|deep) )?"
    rf"(?:{lexicon.EQUIPMENT})s?(?: (?:cooler|freezer|door|light|drain))?(?: (?:izquierd"
    r"|derech)[oa]| #?\d\b)?"
    rf"(?: (?:in|on|at|by|behind|en|de|del) (?:the |la |el )?(?:{lexicon.PLACES}))?\b"
)
# A place after a preposition ("in the dish pit"), or "table 12". The group that matched has the place.
_PLACE = re.compile(
    rf"\b(?:in|on|at|by|near|outside|en|junto al?|cerca del?) (?:the |la |el |los |las )?({lexicon.PLACES})\b"
    r"|\b((?:table|mesa) #?\d+)\b"
)
_FOOD = re.compile(rf"\b(?:{'|'.join(lexicon.FOODS.split())})(?:e?s)?\b")
# What follows a word such as "invoice" and holds a code with a digit: " number 4471", " is AB-12", " #88".
_CODE = r"(?: (?:number|num|no|numero|is|was|es|fue)\b\.?){0,2}[ :#]{1,3}((?=[a-z-]{0,6}\d)\w[\w-]{0,29})"
# Words that end a noun phrase, as in "wet floor while mopping".
_ENDERS = lexicon.word_set(
    """while during today yesterday again earlier came arrived delivered brought temped reads hit reached
    cuando hoy ayer llego trajo entrego marca"""
)


def _noun_phrase(said: Utterance, start: int) -> Span | None:
    """Return the span of up to four words from `start`, ending at a filler, a verb or a claimed word."""
    words: list[Word] = []
    for word in [word for word in said.words if word.start >= start][:5]:
        links = (word.term.text == "de" and words) or (word.term.text == "can" and not words)
        ends = (word.term.is_filler and not links) or word.term.text in _ENDERS or said.is_read(word)
        verb = words and re.search(r"..(?:ing|ando|iendo)$", word.term.text)
        if ends or verb or (words and word.clause != words[0].clause):
            break
        words.append(word)
    while words and words[-1].term.is_filler:
        words.pop()
    return (words[0].start, words[:4][-1].end) if words else None


def _body_part(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find the injured parts of the body, but not "back door" or "hand sink"."""
    said = sheet.said
    parts = [
        match
        for match in _BODY.finditer(said.unread)
        if (said.before(match.start(), _OWNED) or match[0] != match["part"] or len(said.words) < 4)
        and not said.after(match.end(), r" (?:door|sink|room|of (?:the )?house|kitchen|chef|cook)")
        and not said.before(match.start(), rf"(?:not|no(?: fue)?|in the) (?:{_OWNED})?(?<!in the )")
        and not (
            match[0] in ("back", "pie") and not said.before(match.start(), "(?:my|his|her|their|el|mi|su) ")
        )
    ]
    earlier = sheet.situation.proposed.get(slot.key)
    if isinstance(earlier, str) and said.corrects:
        return _corrected(said, earlier, parts)
    if not parts:
        return None
    start, end = parts[0].span()
    for more in parts[1:]:
        if re.fullmatch(rf",? (?:and |y |of |de )?(?:{_OWNED})?", said.plain[end : more.start()]):
            end = more.end()
    # A label such as "Injury" asks for the harm too: "burned my hand".
    if slot.means("injury") and not slot.labelled(r"which|where|que parte|donde|injured|hurt"):
        harms = [word for word in said.words if word.term.means(*_HARM) and 0 < start - word.start < 32]
        start = harms[-1].start if harms else start
    return _quoted(said, (start, end))


def _corrected(said: Utterance, earlier: str, parts: list[re.Match[str]]) -> FoundValue | None:
    """Return the earlier answer with another part of the body, or the other side, put into it."""
    old = folded(earlier)
    for pattern, new in (
        (_BODY, parts[0] if parts else None),
        (re.compile(_SIDE), said.says(rf"(?<!not the )(?:{_SIDE})")),
    ):
        if new and len(old) == len(earlier) and (was := pattern.search(old)):
            return FoundValue(
                earlier[: was.start()] + said.quote(*new.span()) + earlier[was.end() :], *new.span()
            )
    return _quoted(said, parts[0].span()) if parts else None


def _cause(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find what caused an injury: what follows "on" or "with" in a clause about harm, or a spilled liquid."""
    said = sheet.said
    for clause, words in said.clauses.items():
        harm = next((word for word in words if word.term.means(*_HARM) and not word.negated), None)
        if not (harm or said.corrects) or said.doubts(clause):
            continue
        lead = (
            r"\b(?:on|with|by|against|from|over|con"
            rf"|contra{'|en' if harm and harm.term.means('fall', 'burn') else ''}) {_ARTICLE}"
        )
        for match in re.compile(lead).finditer(said.plain, (harm or words[0]).start, words[-1].end):
            span = _noun_phrase(said, match.end())
            words_there = said.plain[slice(*span)] if span else ""
            if span and not _BODY.search(words_there) and not re.fullmatch(lexicon.PLACES, words_there):
                found = _quoted(said, span)
                if found and not found.value.istitle():
                    return found
    spilled = said.says(
        r"(?:hot |boiling )?(?:oil|grease|water|steam|bleach|degreaser|aceite|vapor"
        r"|cloro)(?: caliente| hirviendo)?"
    )
    harmed = said.says(r"splash\w*|spill\w*|burn\w*|salpic\w+|cayo|quem\w+")
    return _quoted(said, spilled.span()) if spilled and harmed else None


def _equipment(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find known equipment, or else the subject of a message that says something is broken."""
    match = _EQUIPMENT.search(sheet.said.unread)
    if match:
        return _quoted(sheet.said, match.span())
    subject = re.match(r"(?:the|el|la|los|las) ", sheet.said.plain)
    broken = any(word.term.means("broken", "leak", "working", "damaged") for word in sheet.said.words)
    return _quoted(sheet.said, _noun_phrase(sheet.said, subject.end())) if subject and broken else None


def _place(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    match = _PLACE.search(sheet.said.plain)
    return _quoted(sheet.said, match.span(match.lastindex or 0)) if match else None


def _food(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find the one food that the message names, with words such as "grilled" or "wings"."""
    said = sheet.said
    foods = list(_FOOD.finditer(said.unread))
    if not foods or not re.fullmatch(
        r"(?: de| ?\w+| )?(?: \w+)?", said.plain[foods[0].start() : foods[-1].start()].rstrip()
    ):
        return None
    start, end = foods[0].start(), foods[-1].end()
    kind = said.before(start, r"(?:ground|grilled|fried|roast|roasted|black|white|brown|refried|tomato|raw) ")
    cut = said.after(end, r" (?:breasts?|thighs?|wings?|patties|molida|asad[oa]|frit[oa]|negros|blanco)")
    return _quoted(said, (kind.start() if kind else start, cut.end() if cut else end))


def _supplier(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find a supplier: a capitalized name after "from", or before a verb such as "delivered"."""
    said = sheet.said
    for word in said.words:
        if word.term.is_filler or word.term.meanings or not said.quote(word.start, word.end)[0].isupper():
            continue
        end = word.end
        while (
            (more := said.after(end, r"(?:'s)? (?:& )?(\w+)"))
            and said.quote(*more.span(1))[0].isupper()
            and end - word.start < 60
        ):
            end = more.end()
        arrives = r" (?:just )?(?:deliver\w+|came|arrived|dropped|brought|truck|order|llego|trajo|entrego)"
        if said.before(
            word.start, r"(?:from|(?:entrega|pedido|camion|llego|recibimos)(?: \w+)? de|llego) "
        ) or said.after(end, arrives):
            return _quoted(said, (word.start, end))
    return None


def _activity(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find what someone was doing, as in "while carrying boxes" or "estaba limpiando"."""
    match = sheet.said.says(
        r"(?:while|when|mientras|cuando)(?: (?:i|he|she|they|we) (?:was|were)"
        r"| estaba)? (\w+(?:ing|ando|iendo|aba)\b[^,.;~]{0,60})"
        r"|(?:was|were|estaba) ((?!going|bleeding|sangrando)\w{2,}(?:ing|ando|iendo)\b[^,.;~]{0,60})"
    )
    if not match:
        return None
    start, end = match.span(match.lastindex or 0)
    cut = re.search(
        r" (?:and|when|but|y|cuando|pero|at \d|about|around|a las|como a|i|me)\b| ?~",
        sheet.said.unread[start:end],
    )
    return (
        _quoted(sheet.said, (start, start + cut.start() if cut else end)) if not cut or cut.start() else None
    )


def _quoted(said: Utterance, span: Span | None) -> FoundValue | None:
    return FoundValue(said.quote(*span), *span) if span else None


# A question gets the first reader whose pattern is in its label.
_READERS: list[tuple[str, Callable[[ExtractionState, QuestionSlot], FoundValue | None]]] = [
    (r"body|cuerpo|^(?:the )?injury(?=\W*(?:$|\|))|^lesion", _body_part),
    (r"object|substance|caused?|objeto|sustancia|caus[oa]", _cause),
    (r"doing|activity|haciendo|actividad|hacia", _activity),
    (r"repair|equipment|appliance|machine|broken|reparar|equipo|aparato|maquina", _equipment),
    (r"^where|location|place|area|^¿?donde|lugar|ubicacion", _place),
    (r"^(?:food|product|item|dish|alimento|producto|platillo)(?: item| name)?(?=\W*(?:$|\|))", _food),
    (r"supplier|vendor|proveedor", _supplier),
]


def _introduced(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find what follows the question's own name: "supplier: Valley Meats", "invoice 4471"."""
    said = sheet.said
    if (
        slot.labelled(r"number|numero|no|num|code|codigo|id|lot|lote|invoice|factura|folio")
        or slot.is_just("drawer|register|table|truck|caja|mesa")
        or "#" in slot.label
    ):
        telling = [term for term in slot.terms if not term.is_vague]
        for word in said.words:
            named = any(
                word.term.forms & term.forms or word.term.meanings & term.meanings for term in telling
            )
            if named and (code := re.compile(_CODE + r"\b(?![:/])").match(said.unread, word.end)):
                return _quoted(said, code.span(1))
    for label in slot.labels:
        name = "[ -]".join(re.escape(term.text.replace("_", " ")) for term in terms_in(label))
        if name and (match := said.says(rf"{name}(?:: ?| (?:is|was|es|fue) {_ARTICLE})(?=\w)")):
            rest = re.compile(r"[^,;\n]{1,120}?(?=$|[,;\n]|\.(?: |$)| (?:and|y) )").match(
                said.plain, match.end()
            )
            if rest and (
                ":" in match[0]
                or said.quote(*rest.span())[0].isupper()
                or slot.labelled("address|domicilio|direccion")
            ):
                return _quoted(said, rest.span())
    return None


def _example(sheet: ExtractionState, slot: QuestionSlot) -> FoundValue | None:
    """Find one of the examples that the question's hint gives."""
    for example in slot.examples:
        words = re.sub(rf"^{_ARTICLE}", "", folded(example))
        if words and (match := sheet.said.says(rf"{re.escape(words)}(?:e?s)?")):
            return _quoted(sheet.said, match.span())
    return None


def fill_codes(sheet: ExtractionState) -> None:
    """Fill the answers that the message labels. This runs early, so their digits are not read as amounts."""
    for slot in sheet.open("text"):
        if slot in sheet.party_slots or slot.labelled("name|nombre|apellidos?|surname"):
            continue
        if found := _introduced(sheet, slot):
            sheet.put(slot, found)
            sheet.said.claim(found.start, found.end)


def fill_phrases(sheet: ExtractionState) -> None:
    """Fill each text question by the reader for its label, unless another question has the same reader."""
    slots = sheet.open("text") + [slot for slot in sheet.open("textarea") if slot.labelled("doing|haciendo")]
    readers = {slot: next((read for label, read in _READERS if slot.labelled(label)), None) for slot in slots}
    for slot, read in readers.items():
        # A short reply is taken whole, by `narrative`.
        if slot is sheet.asked and len(sheet.said.words) < 8 and not sheet.said.corrects:
            continue
        if sheet.may_change(slot):
            alone = read is not None and list(readers.values()).count(read) == 1
            sheet.put(slot, (read(sheet, slot) if read and alone else None) or _example(sheet, slot))
