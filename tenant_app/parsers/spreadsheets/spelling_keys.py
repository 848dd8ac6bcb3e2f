"""Reduce headers and options to keys that ignore case, accents, punctuation and plurals, for matching."""

import re

from tenant_app.definition.text import folded

_WORD = re.compile(r"[^\W_]+")
# Each ending and its replacement. They bring a singular and its plural together: "berry" and "berries" both
# become "berri".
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


def letters_key(words: str) -> str:
    """Return the text without case, accents, spaces or punctuation."""
    return "".join(_WORD.findall(folded(words)))


def singular_key(words: str) -> str:
    """Return `letters_key` without plural endings, so "egg" equals "eggs" and "nuez" equals "nueces".

    The result need not be a word.
    """
    return "".join(map(_stem, _WORD.findall(folded(words))))


def _stem(word: str) -> str:
    for ending, instead in _ENDINGS:
        if word.endswith(ending) and len(word) > len(ending) + 1:
            return word.removesuffix(ending) + instead
    return word
