"""The changes that the builder makes to a definition. Each returns a new one, or raises `Faulty`."""

import secrets
from collections.abc import Collection, Iterable
from typing import Any

from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition import conditions, schema
from tenant_app.definition.conditions import All, AnyOf, Condition, Rule
from tenant_app.definition.fields import FIELD_TYPES, Field
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition


def field_of(definition: Definition, key: str) -> Field:
    if key not in definition.by_key:
        raise Conflict(Message("That field is no longer on the form. Reload the page."))
    return definition.by_key[key]


def fresh_name(stem: str, taken: Collection[str]) -> str:
    """Random, so that a new field or option never inherits the answers of one that was deleted."""
    while (name := f"{stem[:50]}_{secrets.token_hex(3)}") in taken:
        pass
    return name


def new_field(definition: Definition, type_name: str) -> Field:
    if type_name not in FIELD_TYPES:
        raise Invalid.at("type", Message("There is no field type “%(type)s”.", type=type_name[:80]))
    key = fresh_name(type_name, definition.by_key)
    return schema.parse_field({"key": key, "type": type_name, **FIELD_TYPES[type_name].initial_settings()})


def place(definition: Definition, field: Field, position: int | None) -> Definition:
    """Add the field, or move it, so that it has this index. With none, it goes last."""
    fields = [other for other in definition.fields if other.key != field.key]
    fields.insert(len(fields) if position is None else min(max(position, 0), len(fields)), field)
    return _with_fields(definition, fields)


def replace(definition: Definition, field: Field) -> Definition:
    return _with_fields(definition, (field if old.key == field.key else old for old in definition.fields))


def remove(definition: Definition, key: str) -> Definition:
    """The rules about the field go with it."""
    return _with_fields(
        definition,
        (
            field.model_copy(update={"show_when": _without(field.show_when, key)})
            for field in definition.fields
            if field.key != key
        ),
    )


def dependents(definition: Definition, key: str) -> list[Field]:
    return [
        field
        for field in definition.fields
        if any(rule.field == key for rule in conditions.rules(field.show_when))
    ]


def _without(condition: Condition | None, key: str) -> Condition | None:
    if condition is None or isinstance(condition, Rule):
        return None if condition and condition.field == key else condition
    kept = [left for member in conditions.members(condition) if (left := _without(member, key))]
    if not kept:
        return None
    return All(all=kept) if isinstance(condition, All) else AnyOf(any=kept)


def _with_fields(definition: Definition, fields: Iterable[Field]) -> Definition:
    document: dict[str, Any] = definition.model_copy(update={"fields": list(fields)}).to_json()
    return schema.parse(document)
