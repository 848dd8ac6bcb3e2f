"""Find the questions that a message asks, so that answers are taken only from what it states.

"Should the cooler be at 41?" must not fill in 41. Unlike most here, these patterns run on the original text,
with its capitals and accents.
"""

import re
from collections.abc import Iterator

_SENTENCE = re.compile(r"\S.*?(?:[.!?](?=\s)|$)", re.MULTILINE)
_VERB = r"(?:do|does|did|is|are|was|were|can|could|should|shall|must|will|would|may)"
_WH = r"(?:how|what|where|which|who|why|when)"
# Word orders that mark a question: "how do I", "where is the", "how long can", "qué hago".
_INQUIRY = (
    rf"\b(?:{_WH}(?:['’]s the| {_VERB} (?:i|we|you)| (?:is|are|does) (?:the|a|an|our|my))"
    rf"|how (?:long|much|many|often) {_VERB}|how to"
    r"|(?:cómo|dónde|cuándo|qué) (?:se|hago|hacemos|debo|puedo|tengo|hay|es|está)|cuál(?:es)? (?:es|son))\b"
)
# A question with no question mark, at the start of a sentence or after a comma: "should I toss it".
_UNMARKED = re.compile(
    rf"(?:^|(?<=, )(?!which|who|where|when|how to)){_INQUIRY}"
    r"|^(?:(?:should|can|do) (?:i|we)|is there|are there|does the)\b",
    re.IGNORECASE,
)
# Where the question starts, in a sentence such as "It is at 50, what do I do?".
_OPENS = re.compile(rf"¿|(?:^|(?<=, ))(?:{_WH}|{_VERB})\b|{_INQUIRY}", re.IGNORECASE)
# A sentence that starts with "if" or the like states nothing, so all of it counts as the question.
_SUPPOSES = re.compile(r"(?:if|when|in case|for|si|cuando|en caso|para)\b", re.IGNORECASE)
# A question that asks for information: "What time do you close?", but not "How about Friday?".
_OPEN_ENDED = re.compile(
    rf"\W*(?:{_WH}(?! about)|c[oó]mo|qu[eé](?! tal)|d[oó]nde|cu[aá]l(?:es)?"
    r"|qui[eé]n|cu[aá]n[dt]\w+|por qu[eé])\b",
    re.IGNORECASE,
)
# A request in the form of a question: "Can I have …", "Could you book …", "¿Puedo tomar …".
_REQUEST = re.compile(
    r"\W*(?:(?:can|could|may) (?:i|we) (?:please )?(?:have|get|take|book|reserve|order|request|swap)"
    r"|(?:can|could|would) you (?:please )?(?:change|make|put|add|book|reserve)"
    r"|(?:me )?(?:puedo|podemos|podría|puedes?|pueden) (?:tomar|pedir|reservar|cambiar|faltar|dar))\b",
    re.IGNORECASE,
)


def questions_in(text: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each question. Dictation has no question marks, so word order counts too."""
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
    """Return the runs of text between the questions.

    A request, such as "Can I have Friday off?", stays in unless the form `looks_back`. In a booking, so does
    any question that is not open-ended.
    """
    runs, last = [], 0
    for start, end in questions_in(text):
        requests = not looks_back and _REQUEST.match(text, start)
        if not (requests or (is_booking and not _OPEN_ENDED.match(text, start))):
            runs.append(text[last:start])
            last = end
    return [run for piece in (*runs, text[last:]) if (run := piece.strip().rstrip(","))]
