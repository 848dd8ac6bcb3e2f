"""Find people's names in a message, by the words that introduce them and by their capitals.

There is no list of known names, only one of everyday words that are not names.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from tenant_app.parsers.answer_extraction.language.lexicon import FILLERS, NOT_NAMES, word_set
from tenant_app.parsers.answer_extraction.language.term_matching import term_for
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Utterance

FIRST_NAME_WORDS = r"(?:first|given|christian) ?name|forename|primer nombre|nombre de pila"
LAST_NAME_WORDS = r"(?:last|family|second) ?name|sur ?name|apellidos?"
HONORIFIC = r"(?:mr|mrs|ms|miss|mister|dr|doctor|doctora|dra|sr|sra|srta|senor|senora|senorita|professor)\.? "
PARTICLES = word_set("de del la las los van von der den da di du dos le bin al el st")
"""Small words that can be inside a name, as in "Ana de la Cruz"."""

# One word of a name, with any hyphens and apostrophes: "o'brien", "mary-jane". A possessive "'s" is left out.
_TOKEN = re.compile(r"(?<![\w~])[^\W\d_]+(?:['-](?!s\b)[^\W\d_]+){0,3}(?![\w@])")
# What links "name" to the name itself: "'s ", " is ", ": ".
_IS = r"(?:'s| is| was| would be| will be| being| of| es| son)?(?:[:,]| -)? \"?"
# An optional title before the name: "dr. ", "la senora ", "chef ".
_HONOUR = rf"(?:(?:el |la )?(?:{HONORIFIC}|(?:princess|prince|sir|lady|lord|don|dona|chef) ))?"
# What says outright that a name follows: "my name is ", "under ", "call me ", "me llamo ".
_NAMING = (
    rf"(?:names?(?: (?:on|for) (?:the|my) \w+| it'?s under)?{_IS}(?:under )?|under "
    r"|named (?:me )?|call me |known as "
    rf"|go by |llam[oa] |nombre (?:es|de) |nombre:? ){_HONOUR}"
)
# What speakers introduce themselves with: "i'm ", "this is ", "soy ".
_SELF = rf"(?:(?:i am|i'?m)(?: called)?|this is|soy|habla),? {_HONOUR}"
# What may come before a name in a booking: "it's ", "for ", "para ".
_LOOSELY = rf"(?:it'?s|it is|for|para|by) {_HONOUR}"
# What comes before the name of a restaurant, and not a person: "a place named ".
_VENUE = r"(?:restaurant\w*|place) (?:\w+ )?(?:named?|name is|se llama) "
# After one of these, capitals more likely mark a place or a thing: "at Luigi's", "from Dallas".
_PLACING = r"(?:at|in|the|to|near|on|from|called|restaurant(?: is)?|about|en|el|la|al|del|like|want|or|not) "
# Capitalized words that a booking can be "for" and that are not people: months and holidays.
_OCCASIONS = r"\w+uary|march|april|may|june|july|august|\w+ber|christmas|easter|thanksgiving|valentine"
# Everyday words that are names too when they have a capital, such as Will and May.
_ALSO_NAMES = word_set("will may son les don ella eve day house street lady prince lord an do so he")
# Everyday words that are not part of a name even with a capital, in the middle of one.
_NEVER = FILLERS | word_set(
    """please thanks thank gracias ill mr mrs ms miss dr sr sra princess monday tuesday wednesday thursday
    friday saturday sunday party table reservation booking first last name tonight today tomorrow"""
)
_MOST = 40
"""The most runs of words that are considered. No message names more people than that."""

NameCue = Literal["first", "last", "named", "for", "none"]
"""What marked the words as a name.

`first`, `last` and `named` are outright ("my last name is"), `for` is a booking's "for Ana", and `none` is
capitals alone.
"""


class NameMention(NamedTuple):
    """Holds the words of one name in the message, and what marked them as a name."""

    parts: list[FoundValue]
    cue: NameCue

    @property
    def start(self) -> int:
        return self.parts[0].start

    @property
    def end(self) -> int:
        return self.parts[-1].end


def names_in(said: Utterance, awaited: bool, booking: bool) -> list[NameMention]:
    """Return the names in the message, in order.

    If a name is `awaited`, a reply needs no capitals or introduction. In a `booking`, "for" introduces a name
    too.
    """
    found: list[NameMention] = []
    leftover = said.leftover()
    # With no capital in mid-sentence, the message may be all in lower case, names included.
    uncased = not re.search(r"[^.!?] [A-ZÁÉÍÓÚ][a-záéíóú]", said.text[:2000])
    for any_case in (False, True):
        for run in list(_runs(said, any_case))[:_MOST]:
            while run and run[-1].value in PARTICLES and said.quote(run[-1].start, run[-1].end).islower():
                run = run[:-1]
            if not run or all(len(part.value) == 1 for part in run) or said.before(run[0].start, _VENUE):
                continue
            start, end = run[0].start, run[-1].end
            if any(mention.start < end and start < mention.end for mention in found):
                continue
            reply = awaited and all(start <= word.start < end for word in leftover)
            cue = _stated(said, start, end) or ("named" if reply else None)
            if not cue and not any_case:
                cue = _by_capitals(said, run, booking)
            elif not cue and uncased and _could_be_a_name(run):
                introduced = said.before(start, f"{_SELF}|{HONORIFIC}") or said.after(end, " here| speaking")
                cue = "named" if introduced or (booking and said.before(start, _LOOSELY)) else None
            if cue and len(run) <= 6:
                found.append(NameMention(run, cue))
    return sorted(found, key=lambda mention: mention.start)


def _stated(said: Utterance, start: int, end: int) -> NameCue | None:
    """Return the cue if the words around this span say outright that it is a name."""
    if said.before(start, rf"(?:first and last names?|nombre y apellidos?)(?: are)?{_IS}"):
        return "named"
    if said.before(start, rf"(?:{FIRST_NAME_WORDS}){_IS}") or said.after(
        end, rf" is (?:my|the) (?:{FIRST_NAME_WORDS})"
    ):
        return "first"
    if said.before(start, rf"(?:{LAST_NAME_WORDS}){_IS}") or said.after(
        end, rf" is (?:my|the) (?:{LAST_NAME_WORDS})"
    ):
        return "last"
    return "named" if said.before(start, _NAMING) or said.after(end, " is (?:my|the) name") else None


def _by_capitals(said: Utterance, run: list[FoundValue], booking: bool) -> NameCue | None:
    """Return the cue for capitalized words, or None if they are more likely a place or a sentence's start."""
    start, end, alone = run[0].start, run[-1].end, len(run) == 1
    if said.before(start, f"{HONORIFIC}|{_SELF}") or said.after(end, " here| speaking"):
        return "named"
    if booking and said.before(start, _LOOSELY):
        return None if alone and re.fullmatch(_OCCASIONS, run[0].value) else "for"
    if said.after(end, r"(?:'s)? (?:booking|reservation|party)") and not alone:
        return "for"
    if said.before(start, _PLACING):
        return None
    return None if alone and not start and not said.after(end, " saw| lo vio| witnessed") else "none"


def _could_be_a_name(run: list[FoundValue]) -> bool:
    """Return whether these are two or three words, none with the ending or meaning of an ordinary word."""
    words = [part.value for part in run if part.value not in PARTICLES]
    ordinary = (
        re.search(r"...(?:ing|ed|tion|ando|iendo)$", word) or term_for(word).meanings for word in words
    )
    return len(words) in (2, 3) and not any(ordinary)


def _is_common(word: str) -> bool:
    return word.replace("'", "") in NOT_NAMES or bool(re.search(r"'(?:m|d|ll|re|ve|t)$", word))


def _runs(said: Utterance, any_case: bool) -> Iterator[list[FoundValue]]:
    """Yield each run of adjacent words that could all be parts of a name."""
    tokens = [FoundValue(match[0], *match.span()) for match in _TOKEN.finditer(said.unread)]
    capital = [said.quote(word.start, word.end)[0].isupper() for word in tokens]
    # Capitals say nothing in a message that has them on most of its common words.
    common = [
        is_capital for word, is_capital in zip(tokens[1:], capital[1:], strict=True) if _is_common(word.value)
    ]
    telling = sum(common) * 2 <= len(common) or len(common) <= 2
    run: list[FoundValue] = []
    for at, token in enumerate(tokens):
        gap = said.plain[run[-1].end : token.start] if run else ""
        if run and not (gap == " " or (gap == ". " and len(run[-1].value) == 1)):
            yield run
            run = []
        if not _is_common(token.value):
            fits = capital[at] or any_case
        elif token.value in PARTICLES and run:
            fits = True
        elif not (capital[at] and telling):
            fits = False
        else:
            leads = at + 1 < len(tokens) and capital[at + 1] and said.plain[token.end] == " "
            inner = run or (
                leads
                and said.before(
                    token.start, f"{_NAMING}|(?:{FIRST_NAME_WORDS}|{LAST_NAME_WORDS}){_IS}|{_SELF}"
                )
            )
            fits = token.value in _ALSO_NAMES or bool(inner and token.value not in _NEVER)
        if fits:
            run.append(token)
        elif run:
            yield run
            run = []
    if run:
        yield run
