"""Decide which question a value in a message answers, going by the words around it.

In "walk-in 38, freezer 5", both numbers fit both temperature questions, and the word before each decides.
"""

import bisect
import functools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from tenant_app.parsers.answer_extraction.extraction_state import ExtractionState
from tenant_app.parsers.answer_extraction.language.term_matching import Term, likeness
from tenant_app.parsers.answer_extraction.question_slots import QuestionSlot
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Utterance, Word

SlotFilter = Callable[[QuestionSlot, Sequence[Word]], bool]
"""A further test of whether some words name a question."""

MARGIN = 0.2
"""Questions whose scores are within this of the best are tied."""
# What comes before a value that replaces the last one: "38, I mean 39".
_SLIP = r"(?:i mean|sorry|no|digo|perdon|actually|make that),? "
# What comes before a value for several questions: "both are at 38".
_BOTH = r"(?:both|ambos|ambas)(?: (?:are|were|read|at|estan|a|en)){0,2} "
# What comes before the current value: "now it's down to 38".
_NOW = r"(?:now|ahora|ahorita)(?: (?:it|it'?s|is|at|reads|back|down|up|to|ya|esta|marca|a|en|es))* "
_REACH = 9
"""How many words on each side of a value are looked at."""
# Words between two values that make the second a correction of the first.
_AMENDS = re.compile(
    r"\b(?:actually|sorry|i mean|make (?:it|that)|no|now|rather|instead|chang\w+|mov\w+"
    r"|switch\w*|reschedul\w+"
    r"|perdon|digo|mejor|ahora|sino|cambi\w+|en realidad)\b"
)


class CompetingSlots:
    """Scores the questions that compete for a value. A word counts for less the more of them share it."""

    def __init__(self, slots: Sequence[QuestionSlot]) -> None:
        self.slots = slots
        self._shares: dict[Term, dict[QuestionSlot, float]] = {}
        self._index: dict[str, dict[tuple[QuestionSlot, Term], float]] = {}
        for slot in slots:
            for weight, terms in ((0.5, slot.remarks), (1, slot.terms)):
                for term in terms:
                    for key in term.forms | term.meanings:
                        self._index.setdefault(key, {})[slot, term] = weight

    def shares(self, said: Term) -> dict[QuestionSlot, float]:
        """Return how strongly one term of the message points to each question."""
        if said not in self._shares:
            fits: dict[QuestionSlot, float] = {}
            for key in said.forms | said.meanings | said.kinds:
                for (slot, term), weight in self._index.get(key, {}).items():
                    if fit := weight * likeness(said, term) * (0.4 if term.is_vague or term.is_filler else 1):
                        fits[slot] = max(fits.get(slot, 0), fit)
            # "Walk-in" is a kind of cooler, but points to the other coolers only if none has its name.
            best = max(fits.values(), default=0)
            fits = {slot: fit for slot, fit in fits.items() if fit > best - 0.15}
            self._shares[said] = {slot: fit / len(fits) for slot, fit in fits.items()}
        return self._shares[said]

    def scores(self, words: Sequence[Word]) -> dict[QuestionSlot, float]:
        """Return each question's total for these words, with a bonus if they have all of one of its names."""
        said = {word.term for word in words}
        scores: dict[QuestionSlot, float] = {}
        for term in said:
            for slot, share in self.shares(term).items():
                scores[slot] = scores.get(slot, 0) + share
        forms = {form for term in said for form in term.forms}
        for slot in scores:
            whole = [len(name) for name in slot.names if all(term.forms & forms for term in name)]
            scores[slot] += 0.3 * max(whole, default=0)
        return scores

    def named(self, words: Sequence[Word]) -> list[QuestionSlot]:
        """Return the questions that the words point to: one if they are clear, several if tied, or none."""
        scores = self.scores(words)
        best = max(scores.values(), default=0)
        return [slot for slot, score in scores.items() if score > best - MARGIN]


def context_words(
    said: Utterance, mentions: Sequence[FoundValue]
) -> Iterator[tuple[FoundValue, list[list[Word]]]]:
    """Yield each mention with the runs of words that may name its question, the likeliest first."""
    starts = [word.start for word in said.words]
    mentions = sorted(mentions, key=lambda mention: mention.start)
    spans = [
        (bisect.bisect_left(starts, mention.start), bisect.bisect_left(starts, mention.end))
        for mention in mentions
    ]
    value_first = False
    for at, (mention, (first, last)) in enumerate(zip(mentions, spans, strict=True)):
        if first >= len(starts):
            continue
        low, high = spans[at - 1][1] if at else 0, spans[at + 1][0] if at + 1 < len(spans) else len(starts)
        head, tail = said.words[first], said.words[max(first, last - 1)]
        earlier, later = (
            said.words[max(low, first - _REACH) : first],
            said.words[last : min(high, last + _REACH)],
        )
        earlier, later = ([word for word in run if not said.is_read(word)] for run in (earlier, later))
        left = [word for word in earlier if word.clause == head.clause]
        right = [word for word in later if word.clause == tail.clause]
        follows = bool(at) and said.words[low - 1].clause == head.clause
        precedes = high < len(starts) and said.words[high].clause == tail.clause
        if not follows:
            value_first = all(word.term.is_filler for word in left)
        # Words between two values in one clause belong to only one of them. The clause's first value shows
        # which: "cooler 38 freezer 5", or "38 cooler 5 freezer".
        if precedes and not value_first:
            right = []
        if follows and value_first:
            left = []
        taken = said.words[low - 1].clause if at and low else -1
        wider = [word for word in earlier if word.sentence == head.sentence and word.clause != taken]
        yield mention, [right, left, wider] if value_first else [left + right[:3], right, wider]


def resolve_mentions(said: Utterance, mentions: Sequence[FoundValue]) -> FoundValue | None:
    """Return the one value that several mentions for a question come to.

    Denied ones are ignored. If the rest differ, return None, unless the last is a correction or the current
    value.
    """
    standing = [mention for mention in mentions if not is_denied(said, mention)]
    if not standing:
        return None
    if all(mention.value == standing[0].value for mention in standing):
        return standing[0]
    if _is_current(said, standing[-1]):
        return standing[-1]
    between = said.plain[standing[-2].end : standing[-1].start]
    moved = said.corrects or said.says(r"from|mov\w+|reschedul\w+|increas\w+|reduc\w+|updat\w+|push\w*")
    return (
        standing[-1]
        if _AMENDS.search(between) or (moved and re.search(r"\b(?:to|a|al|para)\b", between))
        else None
    )


def _is_current(said: Utterance, mention: FoundValue) -> bool:
    return bool(said.before(mention.start, _NOW) or said.after(mention.end, r" (?:now|ahora)(?! \w)"))


def is_denied(said: Utterance, mention: FoundValue) -> bool:
    """Return whether the words just before a mention deny it, as in "not at 3" or "instead of Friday"."""
    denial = (
        r"(?:not|wasn'?t|isn'?t|instead of|rather than|no (?:fue|era|eran|es|son)|en (?:vez|lugar) de|, no)"
    )
    return bool(said.before(mention.start, rf"{denial} (?:(?:at|on|for|the|a|las?|el) ){{0,2}}"))


class CandidateSlots(NamedTuple):
    """Holds the questions that could take a mention, and the one that does if its words name none."""

    slots: Sequence[QuestionSlot]
    usual: QuestionSlot | None


def assign_mentions(
    sheet: ExtractionState,
    mentions: Sequence[FoundValue],
    slots: Sequence[QuestionSlot],
    usual: QuestionSlot | None,
    fits: SlotFilter | None = None,
) -> dict[QuestionSlot, FoundValue]:
    """Give each mention to the question that its words name, or else to the `usual` one."""
    return assign_each_mention(sheet, dict.fromkeys(mentions, CandidateSlots(slots, usual)), fits)


def assign_each_mention(
    sheet: ExtractionState, takers: Mapping[FoundValue, CandidateSlots], fits: SlotFilter | None = None
) -> dict[QuestionSlot, FoundValue]:
    """Assign mentions to questions, where each mention has its own candidates. Return one value for each."""
    said = sheet.said
    rivals = functools.cache(CompetingSlots)
    # Whether the message has nothing of meaning but these values.
    brief = all(any(value.start <= word.start < value.end for value in takers) for word in said.leftover())
    given: dict[QuestionSlot, list[FoundValue]] = {}
    previous: QuestionSlot | None = None
    for mention, runs in context_words(said, list(takers)):
        slots, usual = takers[mention].slots, _expected(sheet, takers[mention], brief)
        named = ((rivals(tuple(slots)).named(words), words) for words in runs)
        choices = (
            [slot for slot in candidates if not fits or fits(slot, words)] for candidates, words in named
        )
        chosen = next(filter(None, choices), [])
        if said.before(mention.start, _BOTH):
            for slot in rivals(tuple(slots)).named(runs[-1]):
                given.setdefault(slot, []).append(mention)
            continue
        replaces = said.before(mention.start, _SLIP) or _is_current(said, mention)
        if not chosen and previous and previous in slots and replaces:
            chosen = [previous]
        previous = only_slot(chosen) or (usual if not chosen or usual in chosen else None)
        if previous:
            given.setdefault(previous, []).append(mention)
    return {slot: found for slot, several in given.items() if (found := resolve_mentions(said, several))}


def _expected(sheet: ExtractionState, takers: CandidateSlots, brief: bool) -> QuestionSlot | None:
    """Return the question for a mention that names none: one being corrected, just asked, or usual."""
    earlier = [slot for slot in takers.slots if slot.key in sheet.situation.proposed]
    if sheet.said.corrects and earlier:
        return only_slot(earlier) or (takers.usual if takers.usual in earlier else None)
    if sheet.asked in takers.slots:
        return sheet.asked
    return takers.usual if takers.usual and (brief or sheet.may_change(takers.usual)) else None


def only_slot(slots: Sequence[QuestionSlot]) -> QuestionSlot | None:
    """Return the question if there is exactly one, and otherwise None."""
    return slots[0] if len(slots) == 1 else None
