"""People's names, found by the words that introduce them and by their capitals. There is no list of names."""

import re
from collections.abc import Iterator, Sequence

from tenant_app.extracting.hints import Slot
from tenant_app.extracting.lexicon import FILLERS, NOT_NAMES, word_set
from tenant_app.extracting.placing import Rivals, only, settled
from tenant_app.extracting.sheet import Sheet
from tenant_app.extracting.utterance import Found, Utterance, spanning
from tenant_app.extracting.words import content_of, term

_TOKEN = re.compile(r"(?<![\w~])[^\W\d_]+(?:['-](?!s\b)[^\W\d_]+){0,3}(?![\w@])")
_FIRST = r"(?:first|given|christian) ?name|forename|primer nombre|nombre de pila"
_LAST = r"(?:last|family|second) ?name|sur ?name|apellidos?"
_IS = r"(?:'s| is| was| would be| will be| being| of| es| son)?[:,]? "
_TITLE = r"(?:mr|mrs|ms|miss|mister|dr|doctor|doctora|dra|sr|sra|srta|senor|senora|senorita|professor)\.? "
_HONOUR = rf"(?:(?:el |la )?(?:{_TITLE}|(?:princess|prince|sir|lady|lord|don|dona|chef) ))?"
_STRONG = (
    rf"(?:names?(?: (?:on|for) (?:the|my) \w+)?{_IS}(?:under )?|under |named |call me |known as |go by "
    rf"|llam[oa] |nombre (?:es|de) |nombre:? ){_HONOUR}"
)
_SELF = rf"(?:i am|i'?m|this is|it'?s|it is|soy|habla),? {_HONOUR}"
_FOR = rf"(?:for|para|by) {_HONOUR}"
_PLACE = r"(?:at|in|the|to|near|on|from|called|restaurant(?: named| is)?|about|en|el|la|al|del|like|want|of) "
_PARTICLES = word_set("de del la las los van von der den da di du dos le bin al el st")
_ALSO_NAMES = word_set("will may son les don ella eve day house street lady prince lord an do so he")
_PLAIN = word_set(
    """name names full first last given family surname forename complete legal booking reservation under contact
    nombre nombres apellido apellidos completo pila primer reserva reservacion contacto s"""
)
_THINGS = (
    r"company|business|supplier|vendor|product|item|dish|food|event|clinic|hospital|restaurant|file|equipment"
    r"|empresa|negocio|proveedor|producto|platillo|evento|clinica|equipo|address|direccion"
)


def _part(slot: Slot) -> str | None:
    """Which part of a person's name the question asks for, if it does."""
    first, last = slot.labelled(rf"{_FIRST}|first|given|^first$"), slot.labelled(rf"{_LAST}|^last")
    if slot.labelled(_THINGS):
        return None
    if slot.labelled(r"full name|nombre completo|nombres? y apellidos?|first and last"):
        return "full"
    if last and (slot.labelled(_LAST) or len(slot.label) < 6):
        return "last"
    if first and (slot.labelled(_FIRST) or len(slot.label) < 7):
        return "first"
    whole = all(len(content_of(label)) <= 2 for label in slot.labels)
    role = slot.means("witness", "driver", "doctor") or (whole and slot.labelled(r"by|por"))
    bare = slot.labelled(r"^(?:guest|customer|cliente|employee|empleado|manager|gerente)(?=\W*(?:$|\|))")
    return "full" if slot.labelled(r"names?|nombres?|^who|^¿?quien") or role or bare else None


def _is_common(word: str) -> bool:
    return word.replace("'", "") in NOT_NAMES or bool(re.search(r"'(?:m|d|ll|re|ve|t)$", word))


def _runs(said: Utterance, any_case: bool) -> Iterator[list[Found]]:
    """Words side by side that could all be parts of a name."""
    tokens = [Found(match[0], *match.span()) for match in _TOKEN.finditer(said.unread)]
    capital = [said.quote(one.start, one.end)[0].isupper() for one in tokens]
    # Capitals say nothing in a message that has them on most of its common words.
    common = [high for one, high in zip(tokens, capital, strict=True) if _is_common(one.value)]
    telling = sum(common) * 2 <= len(common) or len(tokens) <= 2
    run: list[Found] = []
    for at, token in enumerate(tokens):
        gap = said.plain[run[-1].end : token.start] if run else ""
        joined = gap == " " or (gap == ". " and len(run[-1].value) == 1)
        if run and not joined:
            yield run
            run = []
        if not _is_common(token.value):
            fits = capital[at] or any_case
        elif token.value in _PARTICLES and run:
            fits = True
        else:
            inner = bool(run) or bool(said.before(token.start, rf"{_STRONG}|(?:{_FIRST}|{_LAST}){_IS}"))
            ends = not said.after(token.end, r" [a-z]+") or (at + 1 < len(tokens) and capital[at + 1])
            open_to = token.value in _ALSO_NAMES or (inner and ends and token.value not in _NEVER)
            fits = capital[at] and telling and open_to
        if fits:
            run.append(token)
        elif run:
            yield run
            run = []
    if run:
        yield run


_NEVER = FILLERS | word_set(
    """please thanks thank gracias ill mr mrs ms miss dr sr sra princess monday tuesday wednesday thursday friday
    saturday sunday party table reservation booking first last name tonight today tomorrow"""
)


def _mentions(sheet: Sheet, awaited: bool) -> list[tuple[list[Found], str]]:
    """Each name with its cue: `first`, `last`, `strong`, `weak` or none."""
    said = sheet.said
    found: list[tuple[list[Found], str]] = []
    uncased = not re.search(r"(?<![.!?] )(?<!^)\b[A-ZÁÉÍÓÚ][a-záéíóú]", said.text[:2000])
    for any_case in (False, True):
        for run in _runs(said, any_case):
            while run and run[-1].value in _PARTICLES and said.quote(run[-1].start, run[-1].end).islower():
                run = run[:-1]
            if not run or any(
                one[0].start <= run[-1].start and run[0].start < one[-1].end for one, _ in found
            ):
                continue
            start, end = run[0].start, run[-1].end
            whole = (
                all(start <= word.start < end for word in said.leftover()) if len(said.words) < 9 else False
            )
            worded = any(re.search(r"..(?:ing|ed|ly|tion|ando|iendo)$", one.value) for one in run)
            cue = None
            if said.before(start, rf"(?:{_FIRST}){_IS}") or said.after(end, rf" is (?:my|the) (?:{_FIRST})"):
                cue = "first"
            elif said.before(start, rf"(?:{_LAST}){_IS}") or said.after(end, rf" is (?:my|the) (?:{_LAST})"):
                cue = "full" if said.before(start, r"first and last name\w* ?\w* ") else "last"
            elif said.before(start, r"restaurant\w* (?:\w+ )?(?:named|name is|se llama) "):
                continue
            elif said.before(start, _STRONG) or (awaited and whole):
                cue = "strong"
            elif any_case:
                pair = (
                    len(run) == 2
                    and uncased
                    and not worded
                    and not any(term(one.value).meanings for one in run)
                )
                introduced = said.before(start, rf"{_SELF}|{_TITLE}") or (
                    sheet.is_booking and said.before(start, _FOR)
                )
                cue = "weak" if pair and introduced else None
            elif said.before(start, rf"{_TITLE}|(?:i am|i'?m|soy|this is) ") or said.after(
                end, " here| speaking"
            ):
                cue = "weak"
            elif (
                sheet.is_booking
                and said.before(start, _FOR)
                and (len(run) > 1 or said.says(r"book\w*|reserv\w+|table|mesa"))
            ):
                cue = "weak" if not re.fullmatch(_SEASONS, run[0].value) or len(run) > 1 else None
            elif not said.before(start, _PLACE) or said.after(end, r"(?:'s)? (?:booking|reservation|party)"):
                cue = "" if len(run) > 1 or start else None
            if cue is not None and len(run) <= 6 and not all(len(one.value) == 1 for one in run):
                found.append((run[:4] if any_case else run, "strong" if cue == "full" else cue))
    return sorted(found, key=lambda one: one[0][0].start)


_SEASONS = r"\w+uary|march|april|may|june|july|august|\w+ber|christmas|easter|thanksgiving|valentine|\w+(?:ese|ian|ish)"


def _written(said: Utterance, run: Sequence[Found]) -> Found:
    span = spanning(None, run)
    return span._replace(value=said.quote(span.start, span.end))


def _split(sheet: Sheet, run: list[Found]) -> int:
    """Where the surnames begin. Spanish names have two, and an English third word is a middle name."""
    main = [at for at, one in enumerate(run) if one.value not in _PARTICLES or at in (0, len(run) - 1)]
    if len(main) < 3:
        return 1
    at = main[2] if len(main) > 3 or len(run[main[1]].value) == 1 else main[1]
    while at > 1 and run[at - 1].value in _PARTICLES:
        at -= 1
    return at


def fill_names(sheet: Sheet) -> None:
    said = sheet.said
    parts = {
        slot: part for slot in sheet.open("text") if slot not in sheet.party_slots and (part := _part(slot))
    }
    if not parts:
        return
    if "last" in parts.values() and "first" not in parts.values():
        beside = only([slot for slot, part in parts.items() if part == "full" and _is_main(slot)])
        parts |= {beside: "first"} if beside and not beside.labelled("full|completo") else {}
    main = [slot for slot in parts if parts[slot] != "full" or _is_main(slot)]
    others = Rivals([slot for slot in parts if slot not in main])
    given: dict[Slot, list[Found]] = {}
    mentions = _mentions(sheet, sheet.asked in parts)
    cued = any(cue for _, cue in mentions)
    for run, cue in mentions:
        start, end = run[0].start, run[-1].end
        clause = next((word.clause for word in said.words if word.end > start), 0)
        near = [word for word in said.clauses.get(clause, []) if not start <= word.start < end]
        near = [word for word in near if start - 30 < word.start < end + 12 and not word.term.is_vague]
        owner = only(others.named(near))
        if not owner and sheet.asked in others.slots and len(mentions) == 1:
            owner = sheet.asked
        if owner:
            given.setdefault(owner, []).append(_written(said, run))
            continue
        role = said.before(start, r"(?:guest|customer|client[ea]?|employee|emplead[oa]),? (?:is |was |es )?")
        lone = len(run) > 1 and not cued and (sheet.is_booking or len(said.leftover()) == len(run))
        if cue or role or lone:
            for slot, found in _shared_out(sheet, run, cue, {slot: parts[slot] for slot in main}):
                given.setdefault(slot, []).append(found)
    for slot, several in given.items():
        if parts[slot] == "full" and {cue for _, cue in mentions} == {"first", "last"} and len(several) == 2:
            ordered = several if mentions[0][1] == "first" else several[::-1]
            several = [spanning(" ".join(one.value for one in ordered), several)]
        sheet.put(slot, settled(said, several))
    for slot in given:
        if place := sheet.places.get(slot.key):
            said.claim(place.start, place.end)


def _is_main(slot: Slot) -> bool:
    """Whether it asks for the name of the speaker, or of the guest, and not of some third person."""
    terms = (content_of(label) for label in slot.labels)
    people = ("employee", "empleado", "person", "persona")
    return any(
        all(one.text in _PLAIN or one.means("guest") or one.text in people for one in t) for t in terms
    )


def _shared_out(
    sheet: Sheet, run: list[Found], cue: str, parts: dict[Slot, str]
) -> Iterator[tuple[Slot, Found]]:
    said = sheet.said
    if cue in ("first", "last"):
        pieces = {cue: run}
    elif len(run) > 1:
        at = _split(sheet, run)
        pieces = {"first": run[:at], "last": run[at:]}
        if len(run[at - 1].value) == 1 and at > 1:
            pieces["first"] = run[: at - 1]
        if (
            sheet.asked
            and parts.get(sheet.asked) == "last"
            and any(slot.key in sheet.situation.proposed for slot, part in parts.items() if part == "first")
        ):
            pieces = {"last": run}
    elif sheet.asked and parts.get(sheet.asked) in ("first", "last"):
        pieces = {parts[sheet.asked]: run}
    else:
        formal = said.before(run[0].start, rf"{_TITLE}|under (?:the name (?:of )?)?")
        pieces = {"last" if formal else "first": run}
    for part, piece in (pieces | {"full": run}).items():
        slots = [slot for slot in parts if parts[slot] == part]
        if slot := (sheet.asked if sheet.asked in slots else only(slots)):
            yield slot, _written(said, piece)
