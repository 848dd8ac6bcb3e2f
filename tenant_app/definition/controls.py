"""How a setting appears in the builder."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field

from pydantic import BaseModel

from tenant_app.definition.messages import Message

APPEARANCE = Message("Help and appearance")
CHECKS = Message("Accepted answers")
PRIVACY = Message("Who sees it")
AFTERWARDS = Message("After submitting")
HAND_OFFS = Message("Hand-offs and approval")
FAILING = Message("If it fails")
SCORE = Message("Score")
ASSISTANT = Message("Assistant")
RECORD = Message("Tied to a record")
SHELVES = (FAILING, SCORE, APPEARANCE, CHECKS, RECORD, PRIVACY, AFTERWARDS, HAND_OFFS, ASSISTANT)


@dataclass(frozen=True, eq=False)
class Control:
    """Annotates a setting as editable in the builder's panel, with the control of this `kind`."""

    kind: str
    label: Message
    hint: Message | None = None
    choices: Mapping[str, Message] = field(default_factory=dict)
    order: int = 50
    shelf: Message | None = None
    """The heading that it is folded away under, if it is not among the few that everyone needs."""


def controls_of(part: BaseModel) -> dict[str, Control]:
    """The settings that the panel shows, by their name in a definition, in the panel's order."""
    return _controls(type(part))


@functools.cache
def _controls(model: type[BaseModel]) -> dict[str, Control]:
    found = {
        info.alias or name: mark
        for name, info in model.model_fields.items()
        for mark in info.metadata
        if isinstance(mark, Control)
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))
