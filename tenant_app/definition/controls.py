"""Describe how each setting of a form or field is edited in the form builder's side panel.

A setting appears there when its annotation has a `Control`: `required: Annotated[bool, Control("switch",
Message("Required"))]`.
"""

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
SETTING_GROUPS = (FAILING, SCORE, APPEARANCE, CHECKS, RECORD, PRIVACY, AFTERWARDS, HAND_OFFS, ASSISTANT)
"""The headings of the panel's collapsed groups of settings, in order."""


@dataclass(frozen=True, eq=False)
class Control:
    """Marks a setting as editable in the builder. `kind` names the input, such as `switch` or `line`."""

    kind: str
    label: Message
    hint: Message | None = None
    choices: Mapping[str, Message] = field(default_factory=dict)
    order: int = 50
    shelf: Message | None = None
    """The heading of the collapsed group that holds it, or None for the few settings that always show."""


def controls_of(part: BaseModel) -> dict[str, Control]:
    """Return the controls of a form's or field's settings, by their JSON names, in the panel's order."""
    return controls_of_type(type(part))


@functools.cache
def controls_of_type(model: type[BaseModel]) -> dict[str, Control]:
    """Return what `controls_of` does, for a class."""
    found = {
        info.alias or name: mark
        for name, info in model.model_fields.items()
        for mark in info.metadata
        if isinstance(mark, Control)
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))
