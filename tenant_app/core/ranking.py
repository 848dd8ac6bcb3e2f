"""Ranking short texts against a query by BM25, blind to endings, case and accents in both languages."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from tenant_app.extracting.stems import stems_of, words_in

T = TypeVar("T")

MOST_TERMS = 24
_SATURATION, _LENGTH_WEIGHT = 1.2, 0.75
_EMPTY_WORDS = frozenset(
    words_in(
        "a an and are as at be by can do does for from has have how i if in is it me my of on or our should "
        "so that the there this to was we what when where which who with you your "
        "al como con cual cuando de debo del donde el en es esta este hay la las le lo los mi o para por que "
        "quien se si su tiene un una y"
    )
)
_KIN = (
    (r"(\w+[aeiou])(?:z|ces)", ("z", "ces")),
    (r"(\w*kni|wi)(?:fe|ves)", ("fe", "ves")),
    (r"(\w*(?:shel|hal|loa|cal|thie|scar))(?:f|ves)", ("f", "ves")),
    (r"(\w{3,}g)(?:y|ies|ic|ens?)", ("y", "ic", "en")),
    (r"(\w{3,}g)(?:ia|ic[oa]|eno)s?", ("ia", "ico", "eno")),
)
"""Endings of one word that the stemmers keep apart: nuez, nueces; knife, knives; allergy, allergic."""


class Bag(NamedTuple):
    counts: Counter[str]
    length: int


def bag_of(text: str) -> Bag:
    words = [word for word in words_in(text) if word not in _EMPTY_WORDS]
    return Bag(Counter(stem for word in words for stem in stems_of(word)), len(words))


def _term(word: str) -> frozenset[str]:
    kin = (match[1] + end for pattern, ends in _KIN if (match := re.fullmatch(pattern, word)) for end in ends)
    return stems_of(word).union(*map(stems_of, kin))


def terms_of(query: str) -> list[frozenset[str]]:
    return list(dict.fromkeys(_term(word) for word in words_in(query) if word not in _EMPTY_WORDS))[
        :MOST_TERMS
    ]


def ranked(query: str, items: Iterable[T], bag: Callable[[T], Bag]) -> list[tuple[float, T]]:
    """Those that have any of its words, with their scores, the best first."""
    bags = [(item, bag(item)) for item in items]
    usual_length = sum(one.length for _, one in bags) / (len(bags) or 1) or 1
    scores = [0.0] * len(bags)
    for term in terms_of(query):
        counts = [max(one.counts[stem] for stem in term) for _, one in bags]
        holding = sum(map(bool, counts))
        rarity = math.log(1 + (len(bags) - holding + 0.5) / (holding + 0.5))
        for at, count in enumerate(counts):
            damping = _SATURATION * (1 - _LENGTH_WEIGHT + _LENGTH_WEIGHT * bags[at][1].length / usual_length)
            scores[at] += rarity * count * (_SATURATION + 1) / (count + damping)
    return sorted(
        ((score, item) for score, (item, _) in zip(scores, bags, strict=True) if score),
        key=lambda pair: -pair[0],
    )
