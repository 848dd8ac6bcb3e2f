"""Collect the words by which a message may refer to each question and option of a form.

They come from labels, from hints and help texts, and from the form's instructions for the assistant.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from tenant_app.definition.fields import Question
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Text, folded, texts_by_language
from tenant_app.parsers.answer_extraction.language.term_matching import Term, content_terms, terms_in

TermSequence = tuple[Term, ...]
"""The terms of one name for a question or an option, such as "walk-in cooler"."""

_QUOTES = "\"'“”‘’«» ."
# What separates an alias from its meaning: "the box means walk-in", "'the box' is the walk-in".
_MEANS = re.compile(r" (?:means?|significan?|quiere decir|=) |(?<=[\"'”’»]) (?:is|es) ", re.IGNORECASE)
# What introduces examples in a hint: "such as", "por ejemplo:".
_EXAMPLES = re.compile(r"\b(?:such as|for example|examples?|por ejemplo|ejemplos?|tales como)\b[:,]?", re.I)


def wordings(*texts: Text | None) -> list[str]:
    """Return each text in every language that it has."""
    return [words for text in texts if text for words in texts_by_language(text).values() if words]


def _lines(*texts: Text | None) -> list[str]:
    return [line for words in wordings(*texts) for line in re.split(r"[\n;]|\. ", words) if line.strip()]


def _items(words: str) -> list[str]:
    """Split a list such as "scald, fryer or steam" into its items."""
    items = (part.strip(_QUOTES) for part in re.split(r",| or | o ", words))
    return [item for item in items if item]


def aliases(definition: Definition, questions: Iterable[Question]) -> dict[tuple[str, ...], TermSequence]:
    """Return the terms that each alias stands for, from lines such as "'the box' means walk-in"."""
    found = {}
    for line in _lines(definition.instructions, *(question.hint for question in questions)):
        if len(sides := _MEANS.split(line)) != 2:
            continue
        quoted = re.findall(r"(?<!\w)[\"'“‘«]([^\"“”«»]{1,60}?)[\"'”’»](?!\w)", sides[0])
        for phrase in quoted or _items(sides[0]):
            texts = [term.text for term in terms_in(phrase)]
            texts = texts[1:] if len(texts) > 1 and texts[0] in ("the", "el", "la", "los", "las") else texts
            if texts and (meant := content_terms(sides[1])[:6]):
                found[tuple(texts)] = meant
    return found


def _listed_for(label: Text, lines: Iterable[str]) -> Iterator[str]:
    """Yield the items of lines such as "Burn: scald, fryer" that are headed by this label or its start."""
    names = [
        [term.text for term in read(words)] for words in wordings(label) for read in (content_terms, terms_in)
    ]
    for line in lines:
        head, colon, rest = line.partition(":")
        texts = [term.text for term in content_terms(head) or terms_in(head)] if colon else []
        if texts and any(name[: len(texts)] == texts for name in names):
            yield from _items(rest)


class QuestionSlot:
    """Wraps a question with the words by which a message may refer to it."""

    def __init__(self, question: Question, definition: Definition) -> None:
        self.question, self.key, self.read_as = question, question.key, question.extracted_as
        self.labels = wordings(question.label)
        self.label = " | ".join(folded(words) for words in self.labels)
        self._own = _lines(question.hint, question.help)
        self._shared = _lines(definition.instructions)

    def labelled(self, pattern: str) -> bool:
        """Return whether its label, in any language, has whole words that match the pattern."""
        return bool(re.search(rf"\b(?:{pattern})\b", self.label))

    def is_just(self, pattern: str) -> bool:
        """Return whether its label, in some language, is only words that match the pattern."""
        return any(re.fullmatch(rf"\W*(?:{pattern})\W*", folded(words)) for words in self.labels)

    def hinted(self, pattern: str) -> bool:
        """Return whether its hint or help text has whole words that match the pattern."""
        return bool(re.search(rf"\b(?:{pattern})\b", folded(" | ".join(self._own))))

    def means(self, *names: str) -> bool:
        """Return whether a word of its label has one of these meanings from `lexicon.MEANINGS`."""
        return any(term.means(*names) for words in self.labels for term in content_terms(words))

    def words_for(self, option: Text) -> list[TermSequence]:
        """Return the other names that its hint, its help or the instructions list for an option."""
        return [name for item in _listed_for(option, self._own + self._shared) if (name := _phrase(item))]

    @cached_property
    def other_names(self) -> list[TermSequence]:
        """Return its names besides the label: short items in its hint, and any in the instructions."""
        lines = [
            line for line in _lines(self.question.hint) if not (_MEANS.search(line) or _EXAMPLES.search(line))
        ]
        items = [item for line in lines if ":" not in line for item in _items(line)]
        items += [
            item
            for line in lines
            if re.match(r"(?i)\W*(also|tambi|other)", line)
            for item in _also_called(line)
        ]
        items += _listed_for(self.question.label, lines + self._shared)
        return [name for item in items if 0 < len(name := content_terms(item)) <= 3]

    @cached_property
    def names(self) -> list[TermSequence]:
        """Return its label in each language, and its other names."""
        return [name for words in self.labels if (name := content_terms(words))] + self.other_names

    @cached_property
    def terms(self) -> list[Term]:
        """Return the distinct terms of all its names."""
        return list(dict.fromkeys(term for name in self.names for term in name))

    @cached_property
    def remarks(self) -> list[Term]:
        """Return the words of its hint, help and placeholder, which count for less than its names."""
        lines = [line for line in self._own if not _MEANS.search(line)]
        lines += wordings(getattr(self.question, "placeholder", None))
        return [
            term
            for line in lines
            for term in content_terms(line)
            if term.text.isalpha() and not term.is_vague
        ]

    @cached_property
    def examples(self) -> list[str]:
        """Return the answers that its hint or help gives after "such as"."""
        parts = (_EXAMPLES.split(line, maxsplit=1) for line in self._own)
        return [item for part in parts if len(part) == 2 for item in _items(part[1])]


def _phrase(words: str) -> TermSequence:
    """Return a phrase's content terms. A denial, such as "no rush", keeps all of its words."""
    whole = terms_in(words)
    return whole if whole and whole[0].text in ("no", "not", "sin") else content_terms(words)


def _also_called(line: str) -> list[str]:
    """Return the names that a line such as "Also called: box, reefer" lists."""
    return _items(re.sub(r"(?i)^[^:]*:|^\W*(?:also|tambi.n)(?: called| known as| se llama)?", "", line))
