"""How many are coming: "a table for six", "4 adults and 2 kids", "me and my wife", "somos cinco"."""

import re

from tenant_app.definition.fields.options import FromOptions
from tenant_app.extracting.hints import Slot, wordings
from tenant_app.extracting.numerals import NUMBER, value_of
from tenant_app.extracting.placing import only, settled
from tenant_app.extracting.sheet import Sheet
from tenant_app.extracting.utterance import Found, Utterance

_N = rf"(?<![\w$#:/.-])(?P<n>{NUMBER})"
_HEADS = (
    r"(?:people|peoples|persons?|ppl|pax|guests?|diners|heads|individuals|folks|members"
    r"|attendees|covers|seats"
    r"|places|spots|spaces|chairs|customers|top|of us|of them|in (?:total|all|(?:my|our|the) (?:party|group))"
    r"|personas?|comensales|invitados|lugares|en total)"
)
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
_MEMBER = re.compile(
    rf"\b(?:(?:{_OWNER} )?(?P<n>{NUMBER}) (?:of {_OWNER} )?(?:(?:other|more|small|young|little|best) )?"
    rf"(?P<who>{_MANY}|{_ONE}|{_HEADS}|more|mas)"
    rf"|(?:{_OWNER} )?(?P<pair>parents|twins|grandparents|padres|papas)"
    rf"|(?:{_OWNER} )?(?P<some>{_MANY}|family|familia)"
    rf"|(?:(?:{_OWNER}|an?|another) )?(?:best |little )?(?:{_ONE})|(?P<self>me|myself|i|yo|mi)"
    rf"|(?P<bare>{NUMBER}))\b(?!')"
)
_LINK = re.compile(r",? (?:and|plus|with|&|\+|y|e|con|mas) |, ?")
_NOT_HEADS = (
    r"(?![:/.]\d| ?[%°]| (?:minutes?|mins?|hours?|days?|weeks?|months?|years?|nights?|tables?|stars?|dollars"
    r"|pounds|miles?|minutos|horas?|dias|semanas?|mesas?|anos|of (?:my|the|your)|that|moment|second)\b)"
)
_STATED = [
    re.compile(rf"{pattern}(?!\w)")
    for pattern in (
        rf"{_N}[ -]?(?:total |hungry |adult )?{_HEADS}",
        rf"\b(?:party|group|family|total|table|reservation|booking|grupo|familia) (?:of|de) {_N}{_NOT_HEADS}",
        rf"\b(?:somos|seremos|seriamos|vamos|iremos|vienen|seran) {_N}{_NOT_HEADS}",
    )
]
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
_BARE = re.compile(rf"(?<!table )(?<!mesa )(?<!number )(?!una? |one ){_N}\b{_NOT_HEADS}(?<!\d\d\d)")
_ALONE = (
    r"(?:just|only) (?:for |be |going to be )?(?:me|myself)|by myself|for myself|solo yo"
    r"|yo sol[oa]|solo para mi"
)
_PAIR = r"(?:(?<=for )|(?<=as ))a couple(?! of| hours| days)|both of us|(?<=para )una pareja"


def fill_party(sheet: Sheet) -> None:
    slot = only([one for one in sheet.party_slots if one.key not in sheet.proposals])
    # Beside a question for children, a count of adults and children is not one number.
    if not slot or any(one.labelled(_MANY) for one in sheet.open("number") if one is not slot):
        return
    said = sheet.said
    mentions = _stated(said, _STATED[1:]) or _listed(said) or _stated(said, _STATED[:1])
    if sheet.is_booking or slot is sheet.asked:
        mentions = mentions or _stated(said, _IMPLIED)
        if mentions and (
            moved := re.compile(rf"\b(?:to|now|that|it) (?:just |only )?{_N}\b{_NOT_HEADS}").search(
                said.unread, mentions[-1].end
            )
        ):
            mentions.append(Found(value_of(moved["n"]), *moved.span("n")))
        for pattern, count in ((_ALONE, 1), (_PAIR, 2)):
            if not mentions and (match := said.says(pattern)):
                mentions = [Found(count, *match.span())]
    if not mentions and _awaits(sheet, slot):
        mentions = _stated(said, [_BARE])
    found = settled(said, mentions)
    if found and found.value > 0 and found.value == int(found.value):
        sheet.put(slot, found._replace(value=_as_answer(slot, int(found.value))))
    for one in mentions:
        said.claim(one.start, one.end)


def _awaits(sheet: Sheet, slot: Slot) -> bool:
    """Whether a number with no other use can only be the party."""
    if slot is sheet.asked or (slot.key in sheet.situation.proposed and sheet.said.corrects):
        return True
    timed = any(one.type in ("time", "datetime") and one.key in sheet.proposals for one in sheet.slots)
    counted = sheet.said.says(r"party|people|group|total|personas|grupo")
    return sheet.is_booking and len(sheet.open("number")) <= 1 and bool(timed or counted)


def _stated(said: Utterance, patterns: list[re.Pattern[str]]) -> list[Found]:
    found = {
        match.start("n"): Found(value_of(match["n"]), *match.span("n"))
        for pattern in patterns
        for match in pattern.finditer(said.unread)
        if not (match["n"] == "once" and not said.says("personas|somos|para|seremos"))
    }
    return [found[start] for start in sorted(found)]


def _listed(said: Utterance) -> list[Found]:
    """Adds up people who are named one after another, unless a total is given too."""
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
        if not run or any(one["some"] for one in run):
            continue
        if len(run) > 1 or (run[0]["n"] and re.match(r"adult|friends|ladies|guys|men|women", run[0]["who"])):
            found.append(Found(sum(map(_heads, run)), run[0].start(), run[-1].end()))
    totals = _stated(said, _STATED[:1])
    apart = [one for one in totals if not any(run.start <= one.start < run.end for run in found)]
    return [] if apart else found


def _heads(member: re.Match[str]) -> float:
    count = member["n"] or member["bare"]
    return value_of(count) if count else 2 if member["pair"] else 1


def _as_answer(slot: Slot, count: int) -> int | str | None:
    """A number, its digits, or the option such as "5-8" or "9 or more" that holds it."""
    if not isinstance(slot.question, FromOptions):
        return count if slot.type == "number" else str(count)
    for option in slot.question.options:
        for label in map(str.lower, wordings(option.label)):
            if not (bounds := [value_of(one) for one in re.findall(rf"\b{NUMBER}", label)]):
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
