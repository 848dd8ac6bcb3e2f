"""The words that a form gives for each question and option: in labels, hints and its instructions."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from tenant_app.definition.fields import Question
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Text, folded, variants
from tenant_app.extracting.words import Term, content_of, terms_in

Name = tuple[Term, ...]

_QUOTES = "\"'“”‘’«» ."
_MEANS = re.compile(r" (?:means?|significan?|quiere decir|=) |(?<=[\"'”’»]) (?:is|es) ", re.IGNORECASE)
_EXAMPLES = re.compile(r"\b(?:such as|for example|examples?|por ejemplo|ejemplos?|tales como)\b[:,]?", re.I)


def wordings(*texts: Text | None) -> list[str]:
    return [words for text in texts if text for words in variants(text).values() if words]


def _lines(*texts: Text | None) -> list[str]:
    return [line for words in wordings(*texts) for line in re.split(r"[\n;]|\. ", words) if line.strip()]


def _items(words: str) -> list[str]:
    items = (one.strip(_QUOTES) for one in re.split(r",| or | o ", words))
    return [item for item in items if item]


def aliases(definition: Definition, questions: Iterable[Question]) -> dict[tuple[str, ...], Name]:
    """From lines like "'the box' means walk-in": what each phrase is to be read as."""
    found = {}
    for line in _lines(definition.instructions, *(question.hint for question in questions)):
        if len(sides := _MEANS.split(line)) != 2:
            continue
        quoted = re.findall(r"(?<!\w)[\"'“‘«]([^\"“”«»]{1,60}?)[\"'”’»](?!\w)", sides[0])
        for phrase in quoted or _items(sides[0]):
            texts = [one.text for one in terms_in(phrase)]
            texts = texts[1:] if len(texts) > 1 and texts[0] in ("the", "el", "la", "los", "las") else texts
            if texts and (meant := content_of(sides[1])[:6]):
                found[tuple(texts)] = meant
    return found


def _listed_for(label: Text, lines: Iterable[str]) -> Iterator[str]:
    """From lines like "Burn: scald, fryer" that start with this label, or with the start of it."""
    names = [
        [one.text for one in read(words)] for words in wordings(label) for read in (content_of, terms_in)
    ]
    for line in lines:
        head, colon, rest = line.partition(":")
        texts = [one.text for one in content_of(head) or terms_in(head)] if colon else []
        if texts and any(name[: len(texts)] == texts for name in names):
            yield from _items(rest)


class Slot:
    """A question, with the words by which a message may refer to it."""

    def __init__(self, question: Question, definition: Definition) -> None:
        self.question, self.key, self.type = question, question.key, question.type
        self.labels = wordings(question.label)
        self.label = " | ".join(folded(words) for words in self.labels)
        self._own = _lines(question.hint, question.help)
        self._shared = _lines(definition.instructions)

    def labelled(self, pattern: str) -> bool:
        return bool(re.search(rf"\b(?:{pattern})\b", self.label))

    def is_just(self, pattern: str) -> bool:
        """Whether a label is these words and no others."""
        return any(re.fullmatch(rf"\W*(?:{pattern})\W*", folded(words)) for words in self.labels)

    def hinted(self, pattern: str) -> bool:
        return bool(re.search(rf"\b(?:{pattern})\b", folded(" | ".join(self._own))))

    def means(self, *names: str) -> bool:
        return any(one.means(*names) for words in self.labels for one in content_of(words))

    def words_for(self, option: Text) -> list[Name]:
        return [name for one in _listed_for(option, self._own + self._shared) if (name := _phrase(one))]

    @cached_property
    def other_names(self) -> list[Name]:
        """The short items of its hint, and those listed for it in the instructions."""
        lines = [
            one for one in _lines(self.question.hint) if not (_MEANS.search(one) or _EXAMPLES.search(one))
        ]
        items = [item for line in lines if ":" not in line for item in _items(line)]
        items += [
            item for line in lines if re.match(r"(?i)\W*(also|tambi|other)", line) for item in _after(line)
        ]
        items += _listed_for(self.question.label, lines + self._shared)
        return [name for item in items if 0 < len(name := content_of(item)) <= 3]

    @cached_property
    def names(self) -> list[Name]:
        return [name for words in self.labels if (name := content_of(words))] + self.other_names

    @cached_property
    def terms(self) -> list[Term]:
        return list(dict.fromkeys(one for name in self.names for one in name))

    @cached_property
    def remarks(self) -> list[Term]:
        """The other words of its hint, its help and its example, which count for less."""
        lines = [line for line in self._own if not _MEANS.search(line)]
        lines += wordings(getattr(self.question, "placeholder", None))
        return [one for line in lines for one in content_of(line) if one.text.isalpha() and not one.is_vague]

    @cached_property
    def examples(self) -> list[str]:
        """Answers that its hint gives after "such as"."""
        parts = (_EXAMPLES.split(line, maxsplit=1) for line in self._own)
        return [item for part in parts if len(part) == 2 for item in _items(part[1])]


def _phrase(words: str) -> Name:
    """A phrase that is a denial, such as "no rush", keeps all of its words."""
    whole = terms_in(words)
    return whole if whole and whole[0].text in ("no", "not", "sin") else content_of(words)


def _after(line: str) -> list[str]:
    return _items(re.sub(r"(?i)^[^:]*:|^\W*(?:also|tambi.n)(?: called| known as| se llama)?", "", line))
