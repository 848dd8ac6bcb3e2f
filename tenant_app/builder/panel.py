"""The settings panel. Each kind of `Control` has a reader here and a macro in `builder/_controls.html`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from tenant_app.builder import condition_editor, edits
from tenant_app.builder.posted import Posted
from tenant_app.definition import numbers
from tenant_app.definition.conditions import Part
from tenant_app.definition.controls import Control, controls_of
from tenant_app.definition.faults import Faulty, Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick, reword, tidy

P = TypeVar("P", bound=Part)
Reader = Callable[[Posted, str, Any], Any]
"""Takes what was posted, the setting's name and its present value. Returns its new value as JSON."""


@dataclass(frozen=True)
class Panel(Generic[P]):
    part: P
    """A field, or the definition itself."""
    errors: dict[str, Message] = field(default_factory=dict)
    """By setting. Such a setting keeps its old value, while its input shows what was typed."""

    @property
    def controls(self) -> dict[str, Control]:
        return controls_of(self.part)

    @property
    def settings(self) -> dict[str, Any]:
        return self.part.model_dump(mode="json", exclude={"fields"})


def apply(part: P, posted: Posted, parse: Callable[[dict[str, Any]], P]) -> Panel[P]:
    """Take each setting that is valid, so that one mistake does not hold up the others."""
    errors = {}
    document = part.model_dump(mode="json")
    for name, control in controls_of(part).items():
        try:
            value = _READERS[control.kind](posted, name, document[name])
            if value != document[name]:
                part = parse(document | {name: value})
                document[name] = value
        except Unreadable as why:
            errors[name] = why.message
        except Faulty as faulty:
            errors[name] = faulty.faults[0].message
    return Panel(part, errors)


def _reworded(posted: Posted, words: str, text: Any) -> Any:
    """Words that were only shown as a fallback from another language are not taken for a translation."""
    return text if words == pick(text, posted.languages) else reword(text, posted.languages[0], words)


def _line(posted: Posted, name: str, text: Any) -> Any:
    return _reworded(posted, tidy(posted.text(name)), text)


def _lines(posted: Posted, name: str, text: Any) -> Any:
    return _reworded(posted, posted.text(name), text)


def _plain(posted: Posted, name: str, _: Any) -> str:
    return tidy(posted.text(name))


def _switch(posted: Posted, name: str, _: Any) -> bool:
    return name in posted.values


def _number(posted: Posted, name: str, _: Any) -> float | None:
    typed = posted.text(name)
    return numbers.read_number(typed, posted.languages[0]) if typed else None


def _range(posted: Posted, name: str, _: Any) -> dict[str, float] | None:
    ends = {end: _number(posted, f"{name}.{end}", None) for end in ("min", "max")}
    return {end: at for end, at in ends.items() if at is not None} or None


def _options(posted: Posted, name: str, present: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An option keeps its value whatever its label becomes, so rules and old answers still find it."""
    labels = {option["value"]: option["label"] for option in present}
    rows = zip(posted.values.getlist(f"{name}.value"), posted.values.getlist(f"{name}.label"), strict=False)
    options = [
        {"value": value, "label": _reworded(posted, tidy(words), labels.get(value, ""))}
        for index, (value, words) in enumerate(rows)
        if not posted.pressed("remove", f"{name}.{index}")
    ]
    if posted.pressed("add", name):
        options.append({"value": edits.fresh_name("option", labels), "label": ""})
    return options


def _condition(posted: Posted, name: str, _: Any) -> Any:
    return condition_editor.read_group(posted, name)


_READERS: dict[str, Reader] = {
    "line": _line,
    "lines": _lines,
    "plain": _plain,
    "choice": _plain,
    "switch": _switch,
    "number": _number,
    "range": _range,
    "options": _options,
    "condition": _condition,
}
