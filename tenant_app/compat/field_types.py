"""Keeps the released names that know field types by name. The application asks each type's class."""

from typing import Any

from tenant_app.definition.fields import FIELD_TYPES, Question
from tenant_app.definition.fields.table import column_types
from tenant_app.definition.record_ties import TieTarget
from tenant_app.parsers.answer_extraction.question_slots import QuestionSlot

COLUMN_TYPES = tuple(column_types())


def targets_for(type_name: str) -> dict[str, TieTarget]:
    """Return the columns that a question of this type can be tied to, by names such as `person.phone`."""
    kind = FIELD_TYPES.get(type_name)
    return kind.tie_targets() if kind and issubclass(kind, Question) else {}


def _slot_type(slot: QuestionSlot) -> str:
    return slot.question.type


def _set_slot_type(slot: QuestionSlot, type_name: Any) -> None:
    vars(slot)["type"] = slot.read_as = type_name


slot_type = property(_slot_type, _set_slot_type)
