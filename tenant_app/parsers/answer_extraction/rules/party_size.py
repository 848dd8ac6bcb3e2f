"""Fill the size of a party from words such as "a table for six", "4 adults and 2 kids" or "somos cinco"."""

import re

from tenant_app.definition.fields.options import OptionsQuestion
from tenant_app.parsers.answer_extraction.extraction_state import ExtractionState
from tenant_app.parsers.answer_extraction.language.numerals import NUMBER, value_of
from tenant_app.parsers.answer_extraction.question_slots import QuestionSlot, wordings
from tenant_app.parsers.answer_extraction.slot_assignment import only_slot, resolve_mentions
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Utterance

# A number that is not part of a price, a time or a code.
_N = rf"(?<![\w$#:/.-])(?P<n>{NUMBER})"
# What follows a total: "six people", "four of us", "a six top".
_HEADS = (
    r"(?:people|peoples|persons?|ppl|pax|guests?|diners|heads|individuals|folks|members"
    r"|attendees|covers|seats"
    r"|places|spots|spaces|chairs|customers|top|of us|of them|in (?:total|all|(?:my|our|the) (?:party|group))"
    r"|personas?|comensales|invitados|lugares|en total)"
)
# Kinds of people in the plural, and below in the singular.
_MANY = (
    r"adults|kids|children|babies|toddlers|teens|teenagers|seniors|friends|others|colleagues|co-?workers|men"
    r"|women|ladies|guys|girls|boys|sons|daughters|sisters|brothers|siblings|cousins|clients"
    r"|grand\w+s|buddies"
    r"|adult[oa]s|nin[oa]s|bebes|amig[oa]s|hij[oa]s|herman[oa]s|companer[oa]s|menores"
)
_ONE = (
    r"adult|kid|child|teen|teenager|senior|baby|toddler|infant|wife|husband|partner|spouse"
    r"|(?:girl|boy)?friend|fiancee?|date|mom|mum"
    r"|mother|dad|father|son|daughter|sister|brother|boss|cousin|aunt|uncle|niece|nephew|colleague|co-?worker"
    r"|grand\w+|man|woman|lady|other|espos[oa]|marido|mujer|novi[oa]|pareja|amig[oa]|hij[oa]|herman[oa]|mama"
    r"|papa|madre|padre|jef[ea]|adult[oa]|nin[oa]|bebe"
)
_OWNER = r"(?:my|our|his|her|their|the|mis?|sus?|nuestr[oa]s?)"
# One item in a list of people: "two kids" (n, who), "my parents" (pair), "friends" (some, uncounted), "my
# wife", "me" (self), or a number alone (bare).
_MEMBER = re.compile(
    rf"\b(?:(?:{_OWNER} )?(?P<n>{NUMBER}) (?:of {_OWNER} )?(?:(?:other|more|small|young|little|best) )?"
    rf"(?P<who>{_MANY}|{_ONE}|{_HEADS}|more|mas)"
    rf"|(?:{_OWNER} )?(?P<pair>parents|twins|grandparents|padres|papas)"
    rf"|(?:{_OWNER} )?(?P<some>{_MANY}|family|familia)"
    rf"|(?:(?:{_OWNER}|an?|another) )?(?:best |little )?(?:{_ONE})|(?P<self>me|myself|i|yo|mi)"
    rf"|(?P<bare>{NUMBER}))\b(?!')"
)
# What joins the items of that list: " and ", " plus ", ", ".
_LINK = re.compile(r",? (?:and|plus|with|&|\+|y|e|con|mas) |, ?")
# Rules out a number that counts something else: "for 20 minutes", "for 7:30".
_NOT_HEADS = (
    r"(?![:/.]\d| ?[%°]| (?:minutes?|mins?|hours?|days?|weeks?|months?|years?|nights?|tables?|stars?|dollars"
    r"|pounds|miles?|minutos|horas?|dias|semanas?|mesas?|anos|of (?:my|the|your)|that|moment|second)\b)"
)
# Counts that are clear on any form: "six people", "party of six", "somos seis".
_STATED = [
    re.compile(rf"{pattern}(?!\w)")
    for pattern in (
        rf"{_N}[ -]?(?:total |hungry |adult )?{_HEADS}",
        rf"\b(?:party|group|family|total|table|reservation|booking|grupo|familia) (?:of|de) {_N}{_NOT_HEADS}",
        rf"\b(?:somos|seremos|seriamos|vamos|iremos|vienen|seran) {_N}{_NOT_HEADS}",
    )
]
# Counts that are clear only in a booking or a reply: "for six", "we are six".
_IMPLIED = [
    re.compile(rf"{pattern}\b{_NOT_HEADS}(?<!\bun)(?<!\buna)")
    for pattern in (
        r"\b(?:for|para|seat|seats|seating|fit|accommodate) (?:just |only |about |around "
        rf"|all |unos |unas )?{_N}",
        r"\b(?:we are|we're|we have|there (?:are|is)|there's|(?:will|would|'ll|to) be|(?:size"
        r"|people|party|group"
        rf"|guests|number|count|personas)(?: is| are| to| es|:)?) (?:now |only |just |about )?{_N}",
    )
]
# Any number below 100, other than a table's or an article.
_BARE = re.compile(rf"(?<!table )(?<!mesa )(?<!number )(?!una? |one ){_N}\b{_NOT_HEADS}(?<!\d\d\d)")
# A new count after an earlier one: "from four people to six", "make it six".
_CHANGED = re.compile(rf"\b(?:to|now|that|it) (?:just |only )?{_N}\b{_NOT_HEADS}")
# A party of one ("just me"), and below, of two ("both of us").
_ALONE = (
    r"(?:just|only) (?:for |be |going to be )?(?:me|myself)|by myself|for myself|solo yo"
    r"|yo sol[oa]|solo para mi"
)
_PAIR = r"(?:(?<=for )|(?<=as ))a couple(?! of| hours| days)|both of us|(?<=para )una pareja"


def fill_party(sheet: ExtractionState) -> None:
    """Fill the form's one question about party size, trying the clearest kinds of wording first."""
    slot = only_slot([candidate for candidate in sheet.party_slots if candidate.key not in sheet.proposals])
    # Beside a question for children, a count of adults and children is not one number.
    if not slot or any(other.labelled(_MANY) for other in sheet.open("number") if other is not slot):
        return
    said = sheet.said
    mentions = _stated(said, _STATED[1:]) or _summed(said) or _stated(said, _STATED[:1])
    if sheet.is_booking or slot is sheet.asked:
        mentions = mentions or _stated(said, _IMPLIED)
        if mentions and (moved := _CHANGED.search(said.unread, mentions[-1].end)):
            mentions.append(FoundValue(value_of(moved["n"]), *moved.span("n")))
        for pattern, count in ((_ALONE, 1), (_PAIR, 2)):
            if not mentions and (match := said.says(pattern)):
                mentions = [FoundValue(count, *match.span())]
    if not mentions and _expects_bare_count(sheet, slot):
        mentions = _stated(said, [_BARE])
    found = resolve_mentions(said, mentions)
    if found and found.value > 0 and found.value == int(found.value):
        sheet.put(slot, found._replace(value=_as_answer(slot, int(found.value))))
    for mention in mentions:
        said.claim(mention.start, mention.end)


def _expects_bare_count(sheet: ExtractionState, slot: QuestionSlot) -> bool:
    """Return whether a number with no other use can only be the size of the party."""
    if slot is sheet.asked or (slot.key in sheet.situation.proposed and sheet.said.corrects):
        return True
    timed = any(
        other.read_as in ("time", "datetime") and other.key in sheet.proposals for other in sheet.slots
    )
    counted = sheet.said.says(r"party|people|group|total|personas|grupo")
    return sheet.is_booking and len(sheet.open("number")) <= 1 and bool(timed or counted)


def _stated(said: Utterance, patterns: list[re.Pattern[str]]) -> list[FoundValue]:
    found = {
        match.start("n"): FoundValue(value_of(match["n"]), *match.span("n"))
        for pattern in patterns
        for match in pattern.finditer(said.unread)
        # "Once" is eleven only in Spanish.
        if not (match["n"] == "once" and not said.says("personas|somos|para|seremos"))
    }
    return [found[start] for start in sorted(found)]


def _summed(said: Utterance) -> list[FoundValue]:
    """Add up the people who are named one after another, unless a total is given too."""
    runs: list[list[re.Match[str]]] = []
    for match in _MEMBER.finditer(said.unread):
        gap = said.unread[runs[-1][-1].end() : match.start()] if runs else ""
        if _LINK.fullmatch(gap) or (gap == " " and match["n"] and runs[-1][-1]["n"]):
            runs[-1].append(match)
        else:
            runs.append([match])
    found = []
    for run in runs:
        # In "for two and I would like", the speaker is not one more.
        if run[-1][0] in ("i", "me", "mi") and re.match(NUMBER, run[0][0]):
            run = run[:-1]
        if run and run[-1]["bare"] and not run[0]["self"]:
            run = run[:-1]
        # In "five people, 3 adults and 2 kids", the first number is the total.
        total = run and (run[0]["bare"] or re.fullmatch(_HEADS, run[0]["who"] or ""))
        if total and said.plain.startswith(",", run[0].end()):
            continue
        if not run or any(member["some"] for member in run):
            continue
        if len(run) > 1 or (run[0]["n"] and re.match(r"adult|friends|ladies|guys|men|women", run[0]["who"])):
            found.append(FoundValue(sum(map(_heads, run)), run[0].start(), run[-1].end()))
    totals = _stated(said, _STATED[:1])
    apart = [stated for stated in totals if not any(run.start <= stated.start < run.end for run in found)]
    return [] if apart else found


def _heads(member: re.Match[str]) -> float:
    """Return how many people one item of a list stands for."""
    count = member["n"] or member["bare"]
    return value_of(count) if count else 2 if member["pair"] else 1


def _as_answer(slot: QuestionSlot, count: int) -> int | str | None:
    """Return the count as a number, as text, or as the option that holds it, such as "5-8" or "9 or more"."""
    if not isinstance(slot.question, OptionsQuestion):
        return count if slot.read_as == "number" else str(count)
    for option in slot.question.options:
        for label in map(str.lower, wordings(option.label)):
            if not (bounds := [value_of(number) for number in re.findall(rf"\b{NUMBER}", label)]):
                continue
            low, high = bounds[0], bounds[-1]
            if re.search(r"more than|over|m[aá]s de|>", label):
                low, high = low + 1, float("inf")
            elif re.search(r"\+|more|m[aá]s|and up", label):
                high = float("inf")
            elif re.search(r"up to|hasta|or fewer|or less|o menos", label):
                low = 1
            if low <= count <= high:
                return option.value
    return None
