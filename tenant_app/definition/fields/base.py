"""What every field type has, and the registry of types."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import AfterValidator

from tenant_app.definition.conditions import Condition, Operator, Part, Tree
from tenant_app.definition.controls import Control
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, Text

KEY = re.compile(r"[a-z][a-z0-9_]{0,63}")

PRESENCE: tuple[Operator, ...] = ("not_empty", "empty")
EQUALITY: tuple[Operator, ...] = ("equals", "not_equals", "in", "not_in")
ORDER: tuple[Operator, ...] = ("greater_than", "less_than", "at_least", "at_most")
INCLUSION: tuple[Operator, ...] = ("contains", "not_contains")


def _key(key: str) -> str:
    if not KEY.fullmatch(key):
        raise Unreadable(Message("A key starts with a-z and has at most 64 of a-z, 0-9 and _."))
    return key


Key = Annotated[str, AfterValidator(_key)]


class Field(Part):
    """Anything on a form. Its model fields are its settings."""

    name: ClassVar[Message]
    icon: ClassVar[str]
    """The name of a Lucide icon."""
    group: ClassVar[Message]
    """The heading it has in the palette."""
    widget: ClassVar[str]
    """The template that draws it."""

    key: Key
    type: str
    label: Annotated[Text, Control("line", Message("Question"), order=0)]
    help: Annotated[Text | None, Control("lines", Message("Help text"), order=60)] = None
    show_when: Annotated[Condition | None, Control("condition", Message("Show when"), order=90)] = None

    spelled_out: ClassVar[tuple[str, ...]] = ()
    """Settings that a definition's normal form states even at their default."""

    @classmethod
    def initial_settings(cls) -> dict[str, Any]:
        """What a field of this type starts with when it is dropped on a form."""
        return {"label": str(cls.name)}

    def faults(self) -> Iterator[Message]:
        """What a draft may hold but a published form may not."""
        yield from ()


class Question(Field):
    """A field that takes an answer."""

    operators: ClassVar[tuple[Operator, ...]] = (*EQUALITY, *PRESENCE)
    multiple: ClassVar[bool] = False
    """Whether the answer is a list."""

    required: Annotated[bool, Control("switch", Message("Required"), order=70)] = False
    pii: Annotated[
        bool,
        Control(
            "switch",
            Message("Personal data"),
            Message("The answer is erased when the form's retention period has passed."),
            order=80,
        ),
    ] = False
    filterable: bool = False

    def parse(self, raw: Any, languages: Languages) -> Any:
        """The JSON value to store for what was typed or sent, which is never empty. Raises `Unreadable`."""
        raise NotImplementedError

    def operand(self, raw: Any) -> Any:
        """A condition's value, in the form that answers have."""
        return self.parse(raw, ("en",))

    def display(self, answer: Any, languages: Languages) -> str:
        """The answer as a person reads it in a page, an export or a PDF."""
        return str(answer)

    def typed(self, answer: Any, languages: Languages) -> Any:
        """The answer as its input holds it; `parse` reads this back."""
        return answer

    def choices(self, languages: Languages) -> dict[str, str]:
        """Labels by typed value, for types whose answers come from a fixed set."""
        return {}

    def failure(self) -> Tree | None:
        """The condition under which the answer has failed, for types that can fail."""
        return None


FIELD_TYPES: dict[str, type[Field]] = {}

F = TypeVar("F", bound=Field)


def register(field_type: type[F]) -> type[F]:
    """Add a field type under the default of its `type` setting."""
    name = field_type.model_fields["type"].default
    if FIELD_TYPES.setdefault(name, field_type) is not field_type:
        raise RuntimeError(f"Two field types are named {name!r}")
    return field_type
