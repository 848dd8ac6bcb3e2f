"""A form's definition, and reading one from JSON."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal

import pydantic

from tenant_app.definition import limits
from tenant_app.definition.conditions import Part, depth
from tenant_app.definition.controls import Control
from tenant_app.definition.faults import Fault, Faulty, explain, path_of
from tenant_app.definition.fields import FIELD_TYPES, Field, Question
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Text

MAX_RETENTION_DAYS = 36_500

Purpose = Literal[
    "general",
    "checklist",
    "incident_report",
    "write_up",
    "signature_contract",
    "signature_receipt",
    "evaluation",
    "public_request",
]


class Definition(Part):
    format: Literal[1]
    title: Annotated[Text, Control("line", Message("Title"), order=0)]
    description: Annotated[Text | None, Control("lines", Message("Introduction"), order=10)] = None
    purpose: Purpose = "general"
    retention_days: Annotated[
        Annotated[int, pydantic.Field(ge=1, le=MAX_RETENTION_DAYS)] | None,
        Control(
            "number",
            Message("Days to keep personal data"),
            Message(
                "After that, answers marked as personal data are erased for good. Leave empty to keep them."
            ),
        ),
    ] = None
    assistant: bool = False
    fields: list[pydantic.SerializeAsAny[Field]]

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {field.key: field for field in self.fields}

    @cached_property
    def questions(self) -> dict[str, Question]:
        return {field.key: field for field in self.fields if isinstance(field, Question)}

    def to_json(self) -> dict[str, Any]:
        """The normal form: options spelled out, and settings at their default left out."""
        head = self.model_dump(mode="json", exclude_defaults=True, exclude={"fields"})
        return {**head, "fields": [field_to_json(field) for field in self.fields]}


def field_to_json(field: Field) -> dict[str, Any]:
    always = field.model_dump(mode="json", include={"key", "type", "label", *field.spelled_out})
    return always | field.model_dump(mode="json", exclude_defaults=True)


def fault_in(key: str, message: Message, setting: str = "") -> Fault:
    return Fault(f"fields.{key}.{setting}".rstrip("."), message, key)


def parse_field(raw: object, position: int = 0) -> Field:
    """Raises `Faulty`, naming the field by its key or else by its `position`."""
    if not isinstance(raw, dict):
        raise Faulty([fault_in(str(position), Message("This must be an object."))])
    key, type_name = raw.get("key"), raw.get("type")
    name = key[:80] if isinstance(key, str) and key else str(position)
    if type_name is None:
        raise Faulty([fault_in(name, Message("This is required."), "type")])
    if not isinstance(type_name, str) or type_name not in FIELD_TYPES:
        unknown = Message("There is no field type “%(type)s”.", type=str(type_name)[:80])
        raise Faulty([fault_in(name, unknown, "type")])
    try:
        return FIELD_TYPES[type_name].model_validate(raw)
    except pydantic.ValidationError as refusal:
        raise Faulty(fault_in(name, explain(error), path_of(error)) for error in refusal.errors()) from None


def salvage(raw: object) -> tuple[Definition, list[Fault]]:
    """As much of a definition as can be read, and the faults in the rest."""
    blank = Definition(format=1, title="?", fields=[])
    if not isinstance(raw, dict):
        return blank, [Fault("definition", Message("This must be an object."))]
    listed = raw.get("fields")
    faults: list[Fault] = []
    fields: list[Field] = []
    for position, item in enumerate(listed if isinstance(listed, list) else []):
        try:
            fields.append(parse_field(item, position))
        except Faulty as faulty:
            faults += faulty.faults
    try:
        definition = Definition.model_validate({**raw, "fields": fields} if isinstance(listed, list) else raw)
    except pydantic.ValidationError as refusal:
        faults[:0] = [Fault(path_of(error), explain(error)) for error in refusal.errors()]
        definition = blank.model_copy(update={"fields": fields})
    return definition, [*faults, *_structural_faults(fields)]


def parse(raw: object) -> Definition:
    """A well-formed definition, which may still be unfinished: see `checks`. Raises `Faulty`."""
    definition, faults = salvage(raw)
    if faults:
        raise Faulty(faults)
    return definition


def stored(raw: object) -> Definition:
    """A definition that was parsed once before, whatever the limits are now."""
    with limits.lifted():
        return parse(raw)


def _structural_faults(fields: list[Field]) -> Iterator[Fault]:
    limit = limits.current()
    if len(fields) > limit.fields:
        yield Fault("fields", Message("A form can have at most %(limit)s fields.", limit=limit.fields))
    if sum(isinstance(field, Question) and field.filterable for field in fields) > limit.filterable_fields:
        too_many = Message(
            "A form can have at most %(limit)s filterable fields.", limit=limit.filterable_fields
        )
        yield Fault("fields", too_many)
    seen = set()
    for field in fields:
        if field.key in seen:
            yield fault_in(field.key, Message("Another field has the same key."), "key")
        seen.add(field.key)
        if depth(field.show_when) > limit.depth:
            too_deep = Message("A condition can be at most %(limit)s groups deep.", limit=limit.depth)
            yield fault_in(field.key, too_deep, "show_when")
