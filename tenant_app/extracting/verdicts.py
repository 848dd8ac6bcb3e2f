"""Filling yes-or-no questions and pass-or-fail checks, clause by clause."""

import functools
import re
from collections.abc import Sequence

from tenant_app.extracting import lexicon
from tenant_app.extracting.hints import Name, Slot
from tenant_app.extracting.placing import Rivals
from tenant_app.extracting.sheet import Sheet
from tenant_app.extracting.utterance import Found, Word, spanning
from tenant_app.extracting.words import Term, likeness, terms_in

_YES = r"yes|yeah|yep|yup|sure|correct|of course|si|claro|asi es|correcto"
_NO = r"no|nope|nah|not yet|not really|never|none|nobody|todavia no|aun no|para nada|nunca|nadie"
_REPLIES = (
    (re.compile(r"\W*(n/a|na|not applicable|does ?n.t apply|no aplica)\b"), None),
    (re.compile(rf"\W*({_YES})\b(?! (?:no|not)\b)"), True),
    (re.compile(rf"\W*({_NO})(?=$|[,.!]| (?:i|we|he|she|they|it|thanks|gracias)\b)"), False),
    (
        re.compile(r"\W*(ok|okay|pass(?:ed)?|done|(?:all )?good|fine|(?:todo )?bien|listo|hecho|cumple)\W*$"),
        True,
    ),
    (re.compile(r"\W*(fail(?:ed)?|bad|mal|no cumple|(?:\w+ )?\w+n't|\w+ \w+ not)\W*$"), False),
)
_OPPOSITE = {a: b for pair in lexicon.OPPOSITES for a, b in (pair, pair[::-1])}
_STATES = (*_OPPOSITE, "good", "bad")
_NOT_APPLICABLE = re.compile(r"\b(?:n/a|not applicable|does ?n.t apply|no aplica)\b")


@functools.lru_cache(maxsize=5000)
def _denied_in(label: str) -> frozenset[Term]:
    """The words that a label itself denies, as "pests" in "Clean and free of pests"."""
    denied, within = set(), False
    for term in terms_in(label):
        if term.text in lexicon.NEGATORS or term.text in ("free", "libre", "libres"):
            within = True
        elif term.text in lexicon.JOINERS:
            within = False
        elif within and not term.is_filler:
            denied.add(term)
    return frozenset(denied)


def _coverage(name: Name, words: Sequence[Word]) -> float:
    weights = {term: 0.25 if term.is_vague else 1 for term in name}
    met = (
        term for term in name if any(likeness(word.term, term) or _opposes(word.term, term) for word in words)
    )
    return sum(weights[term] for term in met) / sum(weights.values())


def _opposes(said: Term, written: Term) -> bool:
    return any(written.means(_OPPOSITE[one[1:]]) for one in said.meanings if one[1:] in _OPPOSITE)


def _judge(slot: Slot, words: Sequence[Word]) -> Found | None:
    """Whether the words bear the label out."""
    denied = {term for label in slot.labels for term in _denied_in(label)}
    is_check = slot.type == "check"
    about: list[Word] = []
    votes: list[tuple[bool, Word]] = []
    for word in words:
        if word.term.is_filler:
            continue
        same = [term for term in slot.terms if likeness(word.term, term)]
        if same:
            about.append(word)
            if any(term in denied for term in same):
                votes.append((word.negated, word))
            elif word.negated or word.term.means(*_STATES):
                votes.append((not word.negated, word))
        elif opposed := [term for term in slot.terms if _opposes(word.term, term)]:
            votes.append((word.negated != (opposed[0] in denied), word))
        elif is_check and word.term.means(*lexicon.TROUBLE):
            votes.append((word.negated, word))
        elif is_check and word.term.means("good", "clean", "working", "stocked", "intact"):
            votes.append((not word.negated, word))
    negators = [word for word in words if word.term.text in lexicon.NEGATORS]
    if negators and not any(word.negated for _, word in votes):
        # A denial that ends the clause is about what came before it: "the trash isn't out".
        if not is_check and any(word.negated and not word.term.is_filler for word in words):
            return None
        votes.append((False, negators[0]))
    verdict = all(vote for vote, _ in votes)
    coverage = max((_coverage(name, words) for name in slot.names), default=0)
    if is_check:
        stated = any(word.term.text in ("out", "yes", "si", "ya") for word in words)
        enough = bool(votes) or stated or (len(about) > 1 and coverage >= 0.4)
    else:
        enough = coverage >= (0.5 if verdict else 0.33)
    if not about or not enough:
        return None
    return spanning(verdict, [*about, *negators, *(word for _, word in votes)])


def fill_verdicts(sheet: Sheet) -> None:
    said, slots = sheet.said, sheet.open("boolean", "check")
    if not slots:
        return
    rivals = Rivals(slots)
    found: dict[Slot, list[Found]] = {}
    waiting: list[tuple[Slot, list[Word]]] = []
    for clause, words in said.clauses.items():
        if said.doubts(clause) or said.asks(clause):
            continue
        topics = [word for word in words if not word.term.means(*_STATES) or word.term.means("frozen")]
        scores = rivals.scores(topics)
        named = rivals.named([word for word in words if scores and word.term.text not in lexicon.NEGATORS])
        named = [slot for slot in named if scores.get(slot, 0) > 0.25]
        if not scores:
            # Some labels are all state: "Everything is labeled and in date".
            named = [slot for slot in rivals.named(words) if _is_all_state(slot)]
        verdicts = {slot: one for slot in named if (one := _judge(slot, words))}
        skipped = _NOT_APPLICABLE.search(said.plain, words[0].start, words[-1].end)
        if len(named) == 1 and skipped:
            found.setdefault(named[0], []).append(spanning(None, words))
        elif len(verdicts) == 1 and (len(named) == 1 or next(iter(verdicts)).type == "boolean"):
            [(slot, verdict)] = verdicts.items()
            found.setdefault(slot, []).append(verdict)
            # In "floors and restrooms are clean", the floors wait for their verb.
            for other, subject in waiting:
                predicate = [word for word in words if word.term.means(*_STATES) or word.term.is_filler]
                if subject[0].sentence == words[0].sentence and (
                    shared := _judge(other, subject + predicate)
                ):
                    found.setdefault(other, []).append(shared)
        bare = (
            len(named) == 1 and not verdicts and all(w.term.is_filler or rivals.shares(w.term) for w in words)
        )
        waiting = [*waiting[-5:], (named[0], words)] if bare and named[0].type == "check" else []
    for slot, several in found.items():
        failed = [one for one in several if one.value is False]
        if slot.type == "check" or len({one.value for one in several}) == 1:
            _put(sheet, slot, (failed or several)[0])
    if sheet.asked in slots and not any(said.doubts(clause) for clause in list(said.clauses)[:1]):
        for pattern, value in _REPLIES:
            if match := pattern.match(said.plain):
                _put(sheet, sheet.asked, Found(value, *match.span(1)))
                break


def _is_all_state(slot: Slot) -> bool:
    return any(all(term.is_vague or term.means(*_STATES) for term in name) for name in slot.names)


def _put(sheet: Sheet, slot: Slot, found: Found) -> None:
    if slot.type == "check":
        found = found._replace(value={True: "pass", False: "fail", None: "na"}[found.value])
    sheet.put(slot, found)
