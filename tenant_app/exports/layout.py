"""Which columns a form's answers take, over all of its versions."""

import functools
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from tenant_app.definition.fields import Question
from tenant_app.definition.fields.base import Cell
from tenant_app.definition.fields.table import Table
from tenant_app.definition.text import Languages, pick, tidy


def distinct(names: Iterable[str], longest: int = 300) -> list[str]:
    """A name that is taken, whatever its case, gets a number."""
    found: dict[str, str] = {}
    for name in names:
        attempt, number = name[:longest], 1
        while attempt.casefold() in found:
            number += 1
            attempt = f"{name[: longest - len(str(number)) - 3]} ({number})"
        found[attempt.casefold()] = attempt
    return list(found.values())


def _unit(question: Question) -> str:
    return getattr(question, "suffix", "")


def _reader(question: Question, languages: Languages) -> Callable[[Any, Languages], Cell]:
    """A choice is put into words once, which takes far longer than writing it."""
    if question.multiple or not question.choices(languages):
        return question.cell
    return functools.lru_cache(maxsize=1000, typed=True)(question.cell)


@dataclass
class Columns:
    """A question has one column, and one more for each other unit that it has been asked in."""

    languages: Languages
    labels: list[str] = field(default_factory=list)
    _places: dict[tuple[str, str], int] = field(default_factory=dict)
    _by_version: dict[uuid.UUID, list[tuple[str, int, Callable[[Any, Languages], Cell]]]] = field(
        default_factory=dict
    )

    def add(self, version_id: uuid.UUID, questions: Iterable[Question]) -> None:
        """Add the newest version first, so that its words and order lead."""
        readers = self._by_version[version_id] = []
        for question in questions:
            place = self._places.setdefault((question.key, _unit(question)), len(self.labels))
            if place == len(self.labels):
                label = tidy(pick(question.label, self.languages))[:250]
                self.labels.append(f"{label} ({_unit(question)})" if _unit(question) else label)
            readers.append((question.key, place, _reader(question, self.languages)))

    def cells(self, version_id: uuid.UUID, answers: dict[str, Any]) -> list[Cell]:
        row: list[Cell] = [None] * len(self.labels)
        languages = tuple(self.languages)
        for key, place, cell in self._by_version[version_id]:
            if key in answers:
                row[place] = cell(answers[key], languages)
        return row

    def has(self, version_id: uuid.UUID) -> bool:
        return version_id in self._by_version


@dataclass
class Layout:
    title: str
    answers: Columns
    tables: dict[str, tuple[str, Columns]] = field(default_factory=dict)
    """By key, each table's label and columns."""
    keys: set[str] = field(default_factory=set)

    def add(self, version_id: uuid.UUID, questions: list[Question]) -> None:
        self.answers.add(version_id, questions)
        self.keys |= {question.key for question in questions}
        for table in questions:
            if isinstance(table, Table):
                fresh = pick(table.label, self.answers.languages), Columns(self.answers.languages)
                self.tables.setdefault(table.key, fresh)[1].add(version_id, table.columns)

    def table_rows(
        self, version_id: uuid.UUID, answers: dict[str, Any]
    ) -> Iterator[tuple[str, int, list[Cell]]]:
        """Each with its table's key and its number."""
        for key, (_, columns) in self.tables.items():
            for number, row in enumerate(answers.get(key, ()) if columns.has(version_id) else (), 1):
                yield key, number, columns.cells(version_id, row)
