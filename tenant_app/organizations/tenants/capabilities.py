"""List the permissions that a custom role can be given, grouped as the role editor shows them.

A capability is one heading in the editor, such as Forms. Each feature registers its kinds of record under a
capability, with the permissions to create, read, update and delete them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from tenant_app.core.authorization import Permission
from tenant_app.definition.messages import Message
from tenant_app.definition.registry import Registry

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
class RecordKind:
    """Describes one row of the role editor: a kind of record, and its permission for each verb, if any."""

    name: str
    label: Message
    create: Permission | None
    read: Permission | None
    update: Permission | None
    delete: Permission | None
    hint: Message | None = None
    fields: Mapping[str, Message] = field(default_factory=dict)
    """The labels of the fields that a role can be denied.

    Create means filling one, and delete clearing it.
    """

    @property
    def permissions(self) -> dict[Verb, Permission]:
        return {verb: permission for verb in VERBS if (permission := getattr(self, verb))}

    def right(self, field_name: str, verb: Verb) -> str:
        """Return the name of a right to one field, such as `people.phone.read`."""
        return f"{self.name}.{field_name}.{verb}"


_KINDS: dict[str, Registry[str, RecordKind]] = defaultdict(lambda: Registry("kinds of record"))


def register(capability: str, *kinds: RecordKind) -> None:
    assert capability in CAPABILITIES
    for kind in kinds:
        _KINDS[capability].add(kind.name, kind)


def offered() -> list[tuple[Message, list[RecordKind]]]:
    """Return the label and the kinds of each capability that has any, those with most permissions first."""
    return [
        (label, sorted(_KINDS[name].values(), key=lambda kind: -len(kind.permissions)))
        for name, label in CAPABILITIES.items()
        if _KINDS[name]
    ]


def kinds() -> Iterator[RecordKind]:
    """Yield every registered kind of record."""
    return (kind for _, group in offered() for kind in group)


def describe_right(name: str) -> str:
    """Return the label for the name of a permission or a field right, or "" if it is unknown."""
    for kind in kinds():
        for verb, label in VERBS.items():
            if verb in kind.permissions and kind.permissions[verb].name == name:
                return f"{kind.label} ({label})"
            for field_name, field_label in kind.fields.items():
                if kind.right(field_name, verb) == name:
                    return f"{kind.label}: {field_label} ({label})"
    return ""
