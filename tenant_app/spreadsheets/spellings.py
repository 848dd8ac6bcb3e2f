"""Forms of words under which their usual spellings are equal."""

import re

from tenant_app.definition.text import folded

_WORD = re.compile(r"[^\W_]+")
_ENDINGS = (
    ("ies", "i"),
    ("ie", "i"),
    ("y", "i"),
    ("ces", "z"),
    ("ce", "z"),
    ("es", ""),
    ("e", ""),
    ("s", ""),
)


def letters(words: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(_WORD.findall(folded(words)))


def singular(words: str) -> str:
    """Like `letters`, and the same for "egg" and "eggs", or "nuez" and "nueces". It need not be a word."""
    return "".join(map(_stem, _WORD.findall(folded(words))))


def _stem(word: str) -> str:
    for ending, instead in _ENDINGS:
        if word.endswith(ending) and len(word) > len(ending) + 1:
            return word.removesuffix(ending) + instead
    return word
