"""Carry an answer over to a newer version of its question, and report whatever no longer fits."""

import contextlib
from dataclasses import dataclass, field
from typing import Any

from tenant_app.definition.expressions.conditions import as_list, is_empty
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.lookups import Lookup
from tenant_app.definition.fields.numeric import NumericQuestion
from tenant_app.definition.fields.table import ROW_ID, Row, Table
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.messages import Message
from tenant_app.definition.quantities import temperature_scales, units
from tenant_app.definition.text import Languages, pick


@dataclass
class CarriedAnswer:
    """Holds what survives of an answer, what was lost and what was converted."""

    answer: Any = None
    """The answer for the new question, or None.

    A table's rows keep `ROW_ID`, and may lack a required cell.
    """
    left_behind: list[tuple[str, str]] = field(default_factory=list)
    """The label and the text of the answer, or of each cell, that no longer fits."""
    changes: list[tuple[str, Message]] = field(default_factory=list)
    """The label of each answer or column whose unit changed, and a message that says how."""


def carry_answer(
    old: Question, new: Question | None, answer: Any, languages: Languages, *, enforce: bool = False
) -> CarriedAnswer:
    """Return what `new` can hold of a stored answer to `old`.

    A temperature is converted to the new scale, and a table keeps each cell that fits. With `enforce`, an
    answer outside the new question's own limits, such as its maximum, does not fit.
    """
    return _Carrier(languages, enforce=enforce, is_typed=False).carry(old, new, answer)


def carry_typed(old: Question, new: Question | None, typed: Any, languages: Languages) -> CarriedAnswer:
    """Carry over raw input that is not yet a stored answer.

    The result is still in the form that inputs hold.
    """
    return _Carrier(languages, enforce=False, is_typed=True).carry(old, new, typed)


def as_text(question: Question, value: Any, languages: Languages, *, is_typed: bool) -> str:
    """Return a stored answer, or raw input, as people read it."""
    if not is_typed:
        return question.display(value, languages)
    # The input of a choice holds an option's value, and people know only its label.
    if choices := question.choices(languages):
        value = [choices.get(str(chosen), chosen) for chosen in as_list(value)]
    return _as_text(value)


@dataclass(frozen=True)
class _Carrier:
    languages: Languages
    enforce: bool
    is_typed: bool

    def carry(self, old: Question, new: Question | None, value: Any) -> CarriedAnswer:
        is_rows = isinstance(value, list) and all(isinstance(row, dict) for row in value)
        if isinstance(old, Table) and isinstance(new, Table) and is_rows:
            return self._table(old, new, value)
        label, kept = pick(old.label, self.languages), None
        if new and _measures_alike(old, new):
            kept = self._typed(old, new, value) if self.is_typed else self._stored(old, new, value)
        if kept is None:
            return CarriedAnswer(
                left_behind=[(label, as_text(old, value, self.languages, is_typed=self.is_typed))]
            )
        change = _change_of_unit(old, new)
        return CarriedAnswer(kept, changes=[(label, change)] if change else [])

    def _stored(self, old: Question, new: Question, answer: Any) -> Any:
        """Return a stored answer as `new` would hold it, or None if it does not fit."""
        # Parsing keeps only the id of a record or a file, so parsing it again would lose its name.
        keeps_itself = isinstance(old, Lookup | Uploads)
        if isinstance(old, Lookup) and old.type != new.type:
            return None
        with contextlib.suppress(Unreadable):
            answer = _in_scale(old, new, answer)
            fitted = (new.accept if self.enforce else new.parse)(answer, self.languages)
            if not is_empty(fitted):
                return answer if keeps_itself or (old.type == new.type and not self.enforce) else fitted
        return None

    def _typed(self, old: Question, new: Question, typed: Any) -> Any:
        """Return raw input as the input of `new` should hold it, or None if it does not fit."""
        with contextlib.suppress(Unreadable):
            answer = old.parse(typed, self.languages)
            if old.type != new.type or _is_rescaled(old, new):
                fitted = self._stored(old, new, answer)
                return None if fitted is None else new.typed(fitted, self.languages)
            # An answer that was valid may be so no longer, for example if its option was removed.
            return None if self._stored(old, new, answer) is None else typed
        # The input was already invalid, perhaps half typed. Keep it if the question's type is the same.
        return typed if old.type == new.type else None

    def _table(self, old: Table, new: Table, rows: list[Row]) -> CarriedAnswer:
        carried, kept_rows = CarriedAnswer(), []
        columns, table = {column.key: column for column in new.columns}, pick(old.label, self.languages)
        for number, row in enumerate(rows, 1):
            kept = {}
            for column in (column for column in old.columns if not is_empty(row.get(column.key))):
                cell = self.carry(column, columns.get(column.key), row[column.key])
                if cell.answer is not None:
                    kept[column.key] = cell.answer
                for label, text in cell.left_behind:
                    where = Message(
                        "%(table)s, row %(row)s, %(column)s", table=table, row=number, column=label
                    )
                    carried.left_behind.append((str(where), text))
                for label, change in cell.changes:
                    if (named := f"{table}: {label}") not in dict(carried.changes):
                        carried.changes.append((named, change))
            if kept:
                kept_rows.append(kept | ({ROW_ID: row[ROW_ID]} if ROW_ID in row else {}))
        carried.answer = kept_rows or None
        return carried


def _measures_alike(old: Question, new: Question) -> bool:
    """Return whether a number means the same to both, once converted. 12 lb is neither 12 kg nor 12 stars."""
    if not isinstance(old, NumericQuestion) or not isinstance(new, NumericQuestion):
        return isinstance(old, NumericQuestion) == isinstance(new, NumericQuestion)
    may_be_renamed = old.type == new.type and not units.are_different(old.suffix, new.suffix)
    return may_be_renamed or old.conversion_to(new) is not None


def _is_rescaled(old: Question, new: Question | None) -> bool:
    return (
        isinstance(old, NumericQuestion)
        and isinstance(new, NumericQuestion)
        and {old.degrees, new.degrees} == {"F", "C"}
    )


def _in_scale(old: Question, new: Question, answer: Any) -> Any:
    if isinstance(old, NumericQuestion) and isinstance(new, NumericQuestion) and _is_rescaled(old, new):
        return temperature_scales.converted(answer, old.degrees, new.degrees)
    return answer


def _change_of_unit(old: Question, new: Question | None) -> Message | None:
    if (
        not isinstance(old, NumericQuestion)
        or not isinstance(new, NumericQuestion)
        or old.suffix == new.suffix
    ):
        return None
    names = {"old": old.suffix or "—", "new": new.suffix or "—"}
    if _is_rescaled(old, new):
        return Message("Converted from %(old)s to %(new)s.", **names)
    return Message("The unit’s name changed from “%(old)s” to “%(new)s”. The number stays the same.", **names)


def _as_text(typed: Any) -> str:
    if isinstance(typed, dict):
        typed = [part for name, part in typed.items() if name != ROW_ID]
    return ", ".join(_as_text(part) for part in typed if part) if isinstance(typed, list) else str(typed)
