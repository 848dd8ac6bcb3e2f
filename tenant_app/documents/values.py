"""The values that a document is filled with: given, by default, or made up for a preview."""

import contextlib
from collections.abc import Mapping
from typing import Any

from tenant_app.definition import conditions, logic
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages, pick
from tenant_app.documents import kinds, pictures
from tenant_app.documents.content import Block, Content
from tenant_app.documents.kinds import KINDS, Use
from tenant_app.submissions.reading import refuse

Values = dict[str, Any]


def read_one(use: Use, raw: Any, languages: Languages) -> Any:
    """Raises `Unreadable`. An image comes as a data: URL, or as the bytes of an upload."""
    if use.kind != "image":
        return kinds.as_definition([use]).questions[use.key].accept(raw, languages)
    if not raw:
        return None
    return pictures.as_url(pictures.cleaned(raw if isinstance(raw, bytes) else pictures.from_url(raw)))


def suitable(use: Use, value: Any) -> Any:
    """A default or a sample, if it still suits its variable."""
    if use.kind == "image":
        return value if isinstance(value, str) and not value.startswith("data:") else None
    with contextlib.suppress(Unreadable):
        return read_one(use, value, ("en",))
    return None


def defaults(content: Content, in_force: Mapping[str, Use]) -> Values:
    """The document's own, else that of the variable where it is printed, else the one that it had."""
    found = {}
    for key, use in content.uses.items():
        live = in_force[key] if key in in_force and in_force[key].kind == use.kind else use
        choices = (suitable(use, one) for one in (use.default, live.usual) if one is not None)
        if (
            not use.required
            and (value := next((one for one in choices if one is not None), None)) is not None
        ):
            found[key] = value
    return found


def samples(content: Content, in_force: Mapping[str, Use]) -> Values:
    """One for every variable, as `read` takes them."""
    usual = defaults(content, in_force)
    return {
        key: usual[key]
        if key in usual and use.sample is None and use.kind != "image"
        else _sample(use, content.language)
        for key, use in content.uses.items()
    }


def _sample(use: Use, language: str) -> Any:
    if use.kind == "image":
        return pictures.placeholder()
    if (sample := suitable(use, use.sample_in(language))) is not None:
        return sample
    if use.kind == "table":
        return [{one.key: _sample(one.use, language) for one in use.columns if one.kind != "amount"}] * 2
    return (
        (next(iter(use.options), None) or pick(use.label, [language]))
        if use.kind == "text"
        else KINDS[use.kind].example
    )


def shown(content: Content, values: Values) -> list[Block]:
    """The blocks whose conditions hold, by the forms' own evaluator. One that makes no sense fails."""
    definition = kinds.as_definition(content.variables)

    def holds(block: Block) -> bool:
        with contextlib.suppress(Unreadable, KeyError):
            return not block.show_when or conditions.holds(
                logic.compile_condition(block.show_when, definition), values
            )
        return False

    return list(filter(holds, content.blocks))


def always_required(content: Content) -> list[str]:
    """Whatever the other values are."""
    return _required(content, [block for block in content.blocks if not block.show_when])


def _required(content: Content, blocks: list[Block]) -> list[str]:
    """A variable that only a hidden block prints is not."""
    asked = {rule.field for block in content.blocks for rule in conditions.rules(block.show_when)}
    needed = asked.union(content.printed_keys(blocks))
    return [key for key, use in content.uses.items() if use.required and key in needed]


def read(content: Content, given: Mapping[str, Any], usual: Values, languages: Languages) -> Values:
    """Raises `Invalid`, naming each value that is unknown, of the wrong kind or missing."""
    values, errors = dict(usual), {}
    for key, raw in given.items():
        try:
            if key not in content.uses:
                raise Unreadable(Message("This document has no such variable."))
            if (value := read_one(content.uses[key], raw, languages)) is not None:
                values[key] = value
        except Unreadable as why:
            errors[key] = why.message
    missing = {
        key: Message("This is required.")
        for key in _required(content, shown(content, values))
        if key not in values
    }
    refuse(missing | errors)
    return values
