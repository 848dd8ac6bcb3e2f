"""What a file is expected to hold."""

from dataclasses import dataclass
from typing import Any, Self

from tenant_app.definition.fields import Question


def in_both(label: str) -> dict[str, str]:
    """From `English|Spanish`."""
    return dict(zip(("en", "es"), label.split("|"), strict=True))


@dataclass(frozen=True)
class Column:
    question: Question
    """Says what its cells become. Its key, and its label in each language, are headers that name it."""
    also: tuple[str, ...] = ()
    """Other headers that name it."""
    day_from: str = ""
    """For a date: the key of a time whose cells may hold the date too, if the file has no column for that."""
    continued_by: tuple[str, ...] = ()
    """Headers of columns whose text goes after this one's, as a last name goes after a first."""

    @classmethod
    def asking(cls, kind: type[Question], key: str, label: str, also: str = "", **settings: Any) -> Self:
        """`label` is `English|Spanish`, and commas part the headers in `also`."""
        day_from, continued_by = settings.pop("day_from", ""), settings.pop("continued_by", ())
        question = kind.model_validate({"key": key, "label": in_both(label), **settings})
        return cls(question, tuple(filter(None, also.split(", "))), day_from, continued_by)

    @property
    def key(self) -> str:
        return self.question.key
