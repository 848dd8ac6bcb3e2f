"""Split text into words and reduce them to English and Spanish stems, so that "burned" matches "burns"."""

import functools
import re
import threading

import snowballstemmer

from tenant_app.definition.text import folded

_STEMMERS = [snowballstemmer.stemmer(name) for name in ("english", "spanish")]
# A stemmer keeps the word that it is working on, so two threads cannot use it at once.
_ONE_AT_A_TIME = threading.Lock()


def words_in(text: str) -> list[str]:
    """Return the words of a text, without case or accents."""
    return re.findall(r"[^\W_]+", folded(text))


@functools.lru_cache(maxsize=50_000)
def stems_of(word: str) -> frozenset[str]:
    """Return a word's stem in each language. Two words are forms of one if they share a stem."""
    with _ONE_AT_A_TIME:
        return frozenset(stemmer.stemWord(folded(word)[:60]) for stemmer in _STEMMERS)
