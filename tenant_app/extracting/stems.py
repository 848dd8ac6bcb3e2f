"""Words without their endings, case or accents, in English and Spanish."""

import functools
import re
import threading

import snowballstemmer

from tenant_app.definition.text import folded

_STEMMERS = [snowballstemmer.stemmer(name) for name in ("english", "spanish")]
_ONE_AT_A_TIME = threading.Lock()  # A stemmer keeps the word that it is working on.


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


@functools.lru_cache(maxsize=50_000)
def stems_of(word: str) -> frozenset[str]:
    """Its stem in each language. Two words are forms of one if they share a stem."""
    with _ONE_AT_A_TIME:
        return frozenset(stemmer.stemWord(folded(word)[:60]) for stemmer in _STEMMERS)
