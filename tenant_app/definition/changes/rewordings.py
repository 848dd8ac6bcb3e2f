"""Find the answers that were given to other words than a newer version of their question has."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from tenant_app.definition.changes import answer_carryover
from tenant_app.definition.expressions.conditions import as_list, is_empty
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.options import OptionsQuestion
from tenant_app.definition.fields.table import ROW_ID, Row, Table
from tenant_app.definition.text import Languages, Text, pick, single_line, texts_by_language


class Rewording(NamedTuple):
    """Describes an answered question, or a column of a table, that reads differently in the newer version."""

    path: str
    """The question's key, or for a column `table.column`."""
    label: str
    wordings: list[tuple[str, str]]
    """The old and the new words of each text that changed."""
    answer: str

    @property
    def key(self) -> str:
        return self.path.partition(".")[0]


def find(
    old: Question, new: Question, answer: Any, languages: Languages, *, is_typed: bool
) -> list[Rewording]:
    """Return what was reworded of the question and of its answered columns. `answer` must fit `new`."""

    def compare(path: str, label: str, was: Question, now: Question, values: list[Any]) -> list[Rewording]:
        if not values or not (wordings := list(_changed_words(was, now, values, languages))):
            return []
        # A choice reads as it did when it was made. Anything else has been converted for the new question.
        shown_by = was if isinstance(was, OptionsQuestion) and was.type == now.type else now
        texts = (answer_carryover.as_text(shown_by, value, languages, is_typed=is_typed) for value in values)
        return [Rewording(path, label, wordings, ", ".join(texts))]

    label = pick(new.label, languages)
    found = compare(new.key, label, old, new, [answer])
    if isinstance(old, Table) and isinstance(new, Table):
        earlier = {column.key: column for column in old.columns}
        rows = [row for row in as_list(answer) if isinstance(row, dict)]
        for column in (column for column in new.columns if column.key in earlier):
            cells = [row[column.key] for row in rows if not is_empty(row.get(column.key))]
            named = f"{label}: {pick(column.label, languages)}"
            found += compare(f"{new.key}.{column.key}", named, earlier[column.key], column, cells)
    return found


def without(key: str, answer: Any, paths: Collection[str]) -> Any:
    """Return a question's answer without the parts at these paths, or None if nothing is left."""
    if key in paths:
        return None
    columns = {path.removeprefix(f"{key}.") for path in paths if path.startswith(f"{key}.")}
    if not columns:
        return answer
    rows: list[Row] = [{name: cell for name, cell in row.items() if name not in columns} for row in answer]
    return [row for row in rows if row.keys() - {ROW_ID}] or None


def _changed_words(
    old: Question, new: Question, values: list[Any], languages: Languages
) -> Iterator[tuple[str, str]]:
    """Yield the old and the new words of the question's texts, and of the options that were chosen."""
    pairs: list[tuple[Text | None, Text | None]] = [
        (getattr(old, name, None), getattr(new, name, None)) for name in ("label", "help", "wording")
    ]
    if isinstance(old, OptionsQuestion) and isinstance(new, OptionsQuestion):
        chosen = [choice for value in values for choice in as_list(value)]
        labels = {option.value: option.label for option in new.options}
        pairs += [
            (option.label, labels.get(option.value)) for option in old.options if option.value in chosen
        ]
    for before, after in pairs:
        seen = pick(before, languages)
        # Words that have only gained a translation still ask the same thing.
        if seen and after and single_line(seen) not in map(single_line, texts_by_language(after).values()):
            yield seen, pick(after, languages)
