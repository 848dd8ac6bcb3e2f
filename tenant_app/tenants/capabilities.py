"""What custom roles are made from. Each area registers its kinds of record under one of the capabilities."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from tenant_app.core.access import Permission
from tenant_app.definition.messages import Message

Verb = Literal["create", "read", "update", "delete"]

VERBS: dict[Verb, Message] = {
    "create": Message("Create"),
    "read": Message("Read"),
    "update": Message("Update"),
    "delete": Message("Delete"),
}
CAPABILITIES = {
    "forms": Message("Forms"),
    "review": Message("Review"),
    "documents": Message("Documents"),
    "directory": Message("Directory"),
    "testimonials": Message("Testimonials"),
    "widgets": Message("Widgets"),
    "members": Message("Members"),
    "plan": Message("Plan"),
}


@dataclass(frozen=True)
class Kind:
    name: str
    label: Message
    create: Permission | None
    read: Permission | None
    update: Permission | None
    delete: Permission | None
    hint: Message | None = None
    fields: Mapping[str, Message] = field(default_factory=dict)
    """Those that a role can be kept from. To create one is to fill it in, and to delete it to empty it."""

    @property
    def permissions(self) -> dict[Verb, Permission]:
        return {verb: permission for verb in VERBS if (permission := getattr(self, verb))}

    def right(self, field_name: str, verb: Verb) -> str:
        return f"{self.name}.{field_name}.{verb}"


_KINDS: dict[str, dict[str, Kind]] = defaultdict(dict)


def register(capability: str, *kinds: Kind) -> None:
    assert capability in CAPABILITIES
    _KINDS[capability].update({kind.name: kind for kind in kinds})


def offered() -> list[tuple[Message, list[Kind]]]:
    """Each capability that has kinds of record, with them: first those that have the most permissions."""
    return [
        (label, sorted(_KINDS[name].values(), key=lambda kind: -len(kind.permissions)))
        for name, label in CAPABILITIES.items()
        if _KINDS[name]
    ]


def kinds() -> Iterator[Kind]:
    return (kind for _, some in offered() for kind in some)


def in_words(name: str) -> str:
    """Of a permission or a field right."""
    for kind in kinds():
        for verb, label in VERBS.items():
            if verb in kind.permissions and kind.permissions[verb].name == name:
                return f"{kind.label} ({label})"
            for field_name, field_label in kind.fields.items():
                if kind.right(field_name, verb) == name:
                    return f"{kind.label}: {field_label} ({label})"
    return ""
