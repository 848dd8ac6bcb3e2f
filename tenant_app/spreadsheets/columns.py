"""What a file is expected to hold."""

from dataclasses import dataclass

from tenant_app.definition.fields import Question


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

    @property
    def key(self) -> str:
        return self.question.key
