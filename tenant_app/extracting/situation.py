"""What an engine is given, and what it gives back."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tenant_app.definition.fields import Question
from tenant_app.definition.schema import Definition


class Entry(NamedTuple):
    """A record that a look-up field offers."""

    names: tuple[str, ...]
    """Its name, in each language that it has one in."""
    about: str = ""
    """Other words for it, such as a contact's category."""


@dataclass(frozen=True)
class Situation:
    definition: Definition
    keys: Sequence[str]
    """Of the questions that may be answered, in the form's order. A model is told of no other."""
    now: dt.datetime
    """On the location's clock."""
    language: str = "en"
    """Of the page. The message may be in the other."""
    entries: Mapping[str, Mapping[str, Entry]] = field(default_factory=dict)
    """By the key of a look-up field, and then by id."""
    me: str | None = None
    """The id of the speaker's own person."""
    proposed: Mapping[str, Any] = field(default_factory=dict)
    """The answers that earlier messages gave, which this one may correct or add to."""
    asked: str | None = None
    """The key of the question that the speaker has just been asked."""
    rivals: Sequence[str] = ()
    """Of the speaker's other questions, typed or in other sections. Words about them answer nothing."""
    section: Sequence[str] = ()
    """In a long form, the keys of the section in hand."""

    @property
    def questions(self) -> dict[str, Question]:
        return {key: self.definition.questions[key] for key in self.keys}


class Proposal(NamedTuple):
    value: Any
    """Ready for its question's `accept`, or None to withdraw an earlier answer."""
    source: str
    """The shortest words of the message that it came from, exactly as they were written."""
