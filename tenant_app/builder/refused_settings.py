"""Remember what was typed in a setting that could not be saved, until the manager corrects or drops it.

Otherwise, opening another field would leave no sign that the form still has the old value. The record is kept
on the edit lock, by the field's key ("" for the form itself) and then by the name of the error.
"""

import dataclasses
import re
from collections.abc import Iterator
from typing import Any

from tenant_app.builder.settings_panel import LIST_SUFFIX, SettingsPanel
from tenant_app.definition.controls import controls_of
from tenant_app.definition.expressions.conditions import DefinitionPart
from tenant_app.definition.faults import Fault
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.forms.models import EditLock


def remember(editor: EditLock, key: str | None, panel: SettingsPanel[Any]) -> None:
    """Record the refusals of a panel that has just been saved, in place of its earlier ones."""
    refusals = {
        name: {
            "why": str(why),
            "saved": panel.settings[_setting_of(name)],
            "typed": {at: words for at, words in panel.typed.items() if name in (at, at.partition(".")[0])},
        }
        for name, why in panel.errors.items()
        if _setting_of(name) in panel.settings
    }
    every_part = editor.refused | {key or "": refusals}
    editor.refused = {part: recorded for part, recorded in every_part.items() if recorded}


def _setting_of(name: str) -> str:
    """Return the setting that an error is about. That of a translation is named by the path of its text."""
    name = name.removesuffix(LIST_SUFFIX)
    return re.sub(r"^translation:[^/]+/(?:fields/[^/]+/)?([^/]+).*", r"\1", name, flags=re.DOTALL)


def _standing(editor: EditLock, key: str, part: DefinitionPart) -> dict[str, Any]:
    """Return a part's refusals, without those whose setting has since changed some other way, as by Undo.

    A list that waits to be added stays, whatever becomes of the options above it.
    """
    if key not in editor.refused:
        return {}
    settings = SettingsPanel(part).settings
    return {
        name: refusal
        for name, refusal in editor.refused[key].items()
        if _setting_of(name) in controls_of(part)
        and (name.endswith(LIST_SUFFIX) or settings[_setting_of(name)] == refusal["saved"])
    }


def shown_in(panel: SettingsPanel[Any], editor: EditLock) -> SettingsPanel[Any]:
    """Return a newly opened panel with its refused settings as they were typed."""
    refusals = _standing(editor, getattr(panel.part, "key", ""), panel.part)
    return dataclasses.replace(
        panel,
        errors={name: refusal["why"] for name, refusal in refusals.items()},
        typed={at: words for refusal in refusals.values() for at, words in refusal["typed"].items()},
    )


def faults(editor: EditLock, definition: Definition) -> Iterator[Fault]:
    """Yield a fault for each refused setting, which keeps the form from being published."""
    for key in editor.refused:
        if (part := definition.by_key.get(key) if key else definition) is None:
            continue
        for name, refusal in _standing(editor, key, part).items():
            label = controls_of(part)[_setting_of(name)].label
            message = Message("“%(setting)s” was not saved. %(why)s", setting=label, why=refusal["why"])
            yield Fault(name, message, key or None)
