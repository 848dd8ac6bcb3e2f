"""The builder's settings panel: what it shows for a field or the form, and saving what it posts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from tenant_app.builder.control_readers import READERS
from tenant_app.builder.panel_post import PanelPost
from tenant_app.definition.controls import SETTING_GROUPS, Control, controls_of
from tenant_app.definition.expressions.conditions import DefinitionPart
from tenant_app.definition.faults import Faulty, Unreadable
from tenant_app.definition.fields import Field, Question
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition, field_to_json

P = TypeVar("P", bound=DefinitionPart)

LIST_SUFFIX = ".paste"
"""After the name of a setting that holds options, this names its "Paste a list" box and that box's error."""
_LIST_NOT_ADDED = Message("The list is not added yet. Press “Add these options”, or empty the list.")


@dataclass(frozen=True)
class SettingsPanel(Generic[P]):
    """What the panel shows: the settings of a field or the form, and the outcome of the last save."""

    part: P
    """The selected field, or the definition itself for the form's own settings."""
    errors: Mapping[str, Message | str] = field(default_factory=dict)
    """Why a setting was refused, by its name.

    It keeps its old value, while its input shows what was typed.
    """
    changed: tuple[str, ...] = ()
    """The names of the settings that the last save changed."""
    notes: dict[str, list[Message]] = field(default_factory=dict)
    """What else changed along with an input, by that input's name."""
    typed: dict[str, str] = field(default_factory=dict)
    """What was typed, by the input's name, for the inputs of a refused setting to show."""

    @property
    def shelves(self) -> dict[Message | None, dict[str, Control]]:
        """Group the controls by heading, leaving out empty groups.

        The first, under None, is always in view.
        """
        shelves: dict[Message | None, dict[str, Control]] = {shelf: {} for shelf in (None, *SETTING_GROUPS)}
        for name, control in controls_of(self.part).items():
            if name != "tie" or self._can_be_tied:
                shelves.setdefault(control.shelf, {})[name] = control
        return {shelf: controls for shelf, controls in shelves.items() if controls}

    @property
    def _can_be_tied(self) -> bool:
        return isinstance(self.part, Question) and bool(self.part.tie or self.part.tie_targets())

    @property
    def settings(self) -> dict[str, Any]:
        return self.part.model_dump(mode="json", exclude={"fields"})

    @property
    def stored(self) -> dict[str, Any]:
        """Return the settings as a definition's JSON holds them, which the panel posts back as its `base`."""
        if isinstance(self.part, Field):
            return field_to_json(self.part)
        assert isinstance(self.part, Definition)
        return self.part.model_copy(update={"fields": []}).to_json()


def apply(part: P, posted: PanelPost, parse: Callable[[dict[str, Any]], P]) -> SettingsPanel[P]:
    """Apply the posted settings to a field or a definition, and return the panel to show.

    Each setting is validated on its own, so that one mistake does not hold up the others.
    """
    errors, changed = {}, []
    document = part.model_dump(mode="json")
    for name, control in controls_of(part).items():
        if posted.text(name + LIST_SUFFIX).strip() and not posted.pressed("paste", name):
            errors[name + LIST_SUFFIX] = _LIST_NOT_ADDED
        if posted.pressed("revert", name):
            continue
        try:
            value = READERS[control.kind](posted, name, document[name])
            if value != document[name]:
                previous, part = part, parse(document | {name: value})
                document[name] = value
                if part != previous:
                    changed.append(name)
        except Unreadable as why:
            errors[name] = why.message
        except Faulty as faulty:
            errors[name] = faulty.faults[0].message
    return SettingsPanel(part, errors, tuple(changed), typed=posted.values.to_dict())
