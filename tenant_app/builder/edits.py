"""The changes that the builder makes to a definition. Each returns a new one, or raises `Faulty`."""

import contextlib
import secrets
from collections.abc import Callable, Collection, Iterable
from typing import Any

from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition import conditions, describing, formulas, schema
from tenant_app.definition.conditions import All, AnyOf, Condition, Rule
from tenant_app.definition.controls import controls_of
from tenant_app.definition.faults import Faulty
from tenant_app.definition.fields import FIELD_TYPES, Field, Question
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.fields.layout import Section
from tenant_app.definition.logic import formula_inputs
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages


def field_of(definition: Definition, key: str) -> Field:
    if key not in definition.by_key:
        raise Conflict(Message("That field is no longer on the form. Reload the page."))
    return definition.by_key[key]


def fresh_name(stem: str, taken: Collection[str]) -> str:
    """Random, so that a new field or option never inherits the answers of one that was deleted."""
    while (name := f"{stem[:50]}_{secrets.token_hex(3)}") in taken:
        pass
    return name


def _type_named(name: str) -> type[Field]:
    if name not in FIELD_TYPES:
        raise Invalid.at("type", Message("There is no field type “%(type)s”.", type=name[:80]))
    return FIELD_TYPES[name]


def new_field(definition: Definition, type_name: str, scale: str = "F") -> Field:
    settings = _type_named(type_name).initial_settings() | (
        {"unit": scale} if type_name == "temperature" else {}
    )
    return schema.parse_field(
        {"key": fresh_name(type_name, definition.by_key), "type": type_name, **settings}
    )


def copies(definition: Definition, fields: list[Field]) -> list[Field]:
    """Under new keys. Where one of them depends on another, its copy depends on the other's copy."""
    keys = {field.key: fresh_name(field.type, definition.by_key) for field in fields}

    def copy(field: Field) -> Field:
        condition = _each_rule(
            field.show_when, lambda rule: rule.model_copy(update={"field": keys.get(rule.field, rule.field)})
        )
        field = field.model_copy(update={"key": keys[field.key], "show_when": condition})
        if isinstance(field, Section) and field.after in keys:
            field = field.model_copy(update={"after": keys[field.after]})
        return _each_name(field, lambda key, dot, column: keys.get(key, key) + dot + column)

    return [copy(field) for field in fields]


def with_members(definition: Definition, field: Field) -> list[Field]:
    """The field, followed by those in it if it is a section."""
    return [
        field,
        *(definition.by_key[key] for key, section in definition.section_of.items() if section is field),
    ]


def key_after(definition: Definition, field: Field) -> str | None:
    keys = [*definition.by_key, None]
    return keys[keys.index(field.key) + 1]


def place(definition: Definition, fields: list[Field], before: str | None) -> Definition:
    """Add the fields, or move them, to just above the one with this key. With none, they go last."""
    moving = {field.key for field in fields}
    if before in moving:
        return definition
    rest = [other for other in definition.fields if other.key not in moving]
    index = [other.key for other in rest].index(field_of(definition, before).key) if before else len(rest)
    return _with_fields(definition, [*rest[:index], *fields, *rest[index:]])


def can_become(field: Field, kind: type[Field]) -> bool:
    """By way of a heading, a question would lose what protects its old answers."""
    return isinstance(field, Question) == issubclass(kind, Question)


def retyped(field: Field, type_name: str) -> Field:
    """Under the same key, with each of its settings that the new type can take."""
    kind = _type_named(type_name)
    if not can_become(field, kind):
        raise Invalid.at("type", Message("A question can only become another question."))
    document = {**kind.initial_settings(), "key": field.key, "type": type_name}
    shown = controls_of(schema.parse_field(document))
    # A limit means something else to another type: stars, rows, degrees.
    for name, value in schema.field_to_json(field).items():
        if name in shown and name not in ("min", "max", "default"):
            with contextlib.suppress(Faulty):
                document = schema.field_to_json(schema.parse_field(document | {name: value}))
    return schema.parse_field(document)


def with_purpose_defaults(before: Definition, after: Definition) -> Definition:
    """A new purpose brings its own defaults, in place of any that were still the old one's."""
    old, new = (PURPOSES[one.purpose].defaults for one in (before, after))
    present = after.model_dump(mode="json", include=set(new), exclude_none=True)
    untouched = {name: new[name] for name in new if present.get(name) == old[name]}
    return schema.parse(after.to_json() | untouched) if before.purpose != after.purpose else after


def replace(definition: Definition, field: Field) -> Definition:
    return _with_fields(definition, (field if old.key == field.key else old for old in definition.fields))


def remove(definition: Definition, key: str, languages: Languages) -> Definition:
    """The rules about the field go with it. A formula keeps its label, to show what must be put right."""
    labels = describing.formula_labels(definition, languages)

    def unhooked(field: Field) -> Field:
        condition = _each_rule(field.show_when, lambda rule: None if rule.field == key else rule)
        field = field.model_copy(update={"show_when": condition})
        if isinstance(field, Section) and field.after == key:
            field = field.model_copy(update={"after": None})
        return _each_name(
            field, lambda *name: labels.get("".join(name), "[]") if name[0] == key else "".join(name)
        )

    return _with_fields(definition, (unhooked(field) for field in definition.fields if field.key != key))


def with_rules_changed(definition: Definition, change: Callable[[Rule], Rule]) -> Definition:
    """Apply a change to every rule of every field's condition."""
    fields = (
        one.model_copy(update={"show_when": _each_rule(one.show_when, change)}) for one in definition.fields
    )
    return _with_fields(definition, fields)


def dependents(definition: Definition, key: str) -> list[Field]:
    return [
        field
        for field in definition.fields
        if key in (*formula_inputs(field), *(rule.field for rule in conditions.rules(field.show_when)))
        or (isinstance(field, Section) and field.after == key)
    ]


def _each_rule(condition: Condition | None, change: Callable[[Rule], Rule | None]) -> Condition | None:
    if condition is None or isinstance(condition, Rule):
        return condition and change(condition)
    kept = [left for member in conditions.members(condition) if (left := _each_rule(member, change))]
    if not kept:
        return None
    return All(all=kept) if isinstance(condition, All) else AnyOf(any=kept)


def _each_name(field: Field, change: Callable[[str, str, str], str]) -> Field:
    """`change` takes a name in the field's formula as its key, a dot or nothing, and its column."""
    if not isinstance(field, Calculated):
        return field
    formula = formulas.substitute(field.formula, lambda name: change(*name.partition(".")))
    return field.model_copy(update={"formula": formula})


def _with_fields(definition: Definition, fields: Iterable[Field]) -> Definition:
    document: dict[str, Any] = definition.model_copy(update={"fields": list(fields)}).to_json()
    return schema.parse(document)
