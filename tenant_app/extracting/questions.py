"""Telling what a message states from what it asks."""

import re
from collections.abc import Iterator

_SENTENCE = re.compile(r"\S.*?(?:[.!?](?=\s)|$)", re.MULTILINE)
_VERB = r"(?:do|does|did|is|are|was|were|can|could|should|shall|must|will|would|may)"
_WH = r"(?:how|what|where|which|who|why|when)"
_INQUIRY = (
    rf"\b(?:{_WH}(?:['’]s the| {_VERB} (?:i|we|you)| (?:is|are|does) (?:the|a|an|our|my))"
    rf"|how (?:long|much|many|often) {_VERB}|how to"
    r"|(?:cómo|dónde|cuándo|qué) (?:se|hago|hacemos|debo|puedo|tengo|hay|es|está)|cuál(?:es)? (?:es|son))\b"
)
_UNMARKED = re.compile(
    rf"(?:^|(?<=, )(?!which|who|where|when|how to)){_INQUIRY}"
    r"|^(?:(?:should|can|do) (?:i|we)|is there|are there|does the)\b",
    re.IGNORECASE,
)
_OPENS = re.compile(rf"¿|(?:^|(?<=, ))(?:{_WH}|{_VERB})\b|{_INQUIRY}", re.IGNORECASE)
_SUPPOSES = re.compile(r"(?:if|when|in case|for|si|cuando|en caso|para)\b", re.IGNORECASE)
_OPEN_ENDED = re.compile(
    rf"\W*(?:{_WH}(?! about)|c[oó]mo|qu[eé](?! tal)|d[oó]nde|cu[aá]l(?:es)?"
    r"|qui[eé]n|cu[aá]n[dt]\w+|por qu[eé])\b",
    re.IGNORECASE,
)
_REQUEST = re.compile(
    r"\W*(?:(?:can|could|may) (?:i|we) (?:please )?(?:have|get|take|book|reserve|order|request|swap)"
    r"|(?:can|could|would) you (?:please )?(?:change|make|put|add|book|reserve)"
    r"|(?:me )?(?:puedo|podemos|podría|puedes?|pueden) (?:tomar|pedir|reservar|cambiar|faltar|dar))\b",
    re.IGNORECASE,
)


def questions_in(text: str) -> Iterator[tuple[int, int]]:
    """Where each starts and ends. Dictation has no question marks, so the order of words counts too."""
    for sentence in _SENTENCE.finditer(text):
        words = sentence[0].rstrip()
        if words.rstrip("!").endswith("?") or ("¿" in words and "?" not in words):
            opening = _OPENS.search(words)
            start = opening.start() if opening else words.rfind(", ") + 1
        elif opening := _UNMARKED.search(words):
            start = opening.start()
        else:
            continue
        yield sentence.start() + (0 if _SUPPOSES.match(words) else start), sentence.end()


def statements(text: str, is_booking: bool, looks_back: bool) -> list[str]:
    """The runs of the text between its questions. "Can I have Friday off?" is a request, and stays."""
    runs, last = [], 0
    for start, end in questions_in(text):
        requests = not looks_back and _REQUEST.match(text, start)
        if not (requests or (is_booking and not _OPEN_ENDED.match(text, start))):
            runs.append(text[last:start])
            last = end
    return [run for one in (*runs, text[last:]) if (run := one.strip().rstrip(","))]
