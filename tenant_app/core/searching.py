"""Finding a name in a short list, however it was typed."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from rapidfuzz.distance import OSA

from tenant_app.definition.text import folded

T = TypeVar("T")

MOST_WORDS = 12


def words_of(text: str) -> list[str]:
    return re.findall(r"\w+", folded(text))


def _slips(typed: str, words: list[str]) -> float | None:
    """How far `typed` is from the nearest of `words` or from its beginning. None if it is too far."""
    if any(word.startswith(typed) for word in words):
        return 0
    if typed in "".join(words):
        return 0.5
    # "Store 12" is no misspelling of "Store 13", nor "bar" of "car".
    allowed = 0 if typed.isdigit() or len(typed) < 4 else 1 if len(typed) < 7 else 2
    ends = range(len(typed) - allowed, len(typed) + allowed + 1)
    nearest = min((OSA.distance(typed, word[:end]) for word in words for end in ends), default=None)
    return nearest if nearest is not None and nearest <= allowed else None


def closest(typed: str, items: Iterable[T], text_of: Callable[[T], str]) -> list[T]:
    """Those that have every typed word, give or take a slip, the best first. With nothing typed, all."""
    wanted, found = words_of(typed)[:MOST_WORDS], []
    for item in items:
        words = words_of(text_of(item))
        slips = [_slips(one[:60], words) for one in wanted]
        if None not in slips:
            found.append((sum(filter(None, slips)), item))
    return [item for _, item in sorted(found, key=lambda pair: pair[0])]
