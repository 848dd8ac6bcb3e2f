"""What a form's latest published version says about the answers to all of its versions."""

from collections.abc import Set
from dataclasses import dataclass
from typing import Any

from tenant_app.definition.audiences import Audience
from tenant_app.definition.logic import formula_inputs
from tenant_app.definition.schema import Definition

Policy = dict[str, Any]

_SETTINGS = {"pii", "filterable", "unique", "read", "write"}


def after_publishing(policy: Policy, definition: Definition) -> Policy:
    """A field that has been removed keeps its last policy, since its old answers remain."""
    return policy | {
        key: {
            **question.model_dump(mode="json", include=_SETTINGS, exclude_none=True),
            "inputs": sorted({*policy.get(key, {}).get("inputs", ()), *formula_inputs(question)}),
        }
        for key, question in definition.questions.items()
    }


@dataclass(frozen=True)
class Rights:
    unreadable: frozenset[str]
    unwritable: frozenset[str]


def rights(policy: Policy, roles: Set[str], *, is_subject: bool = False) -> Rights:
    """The one place that decides who may read or write a field."""

    def denied(act: str) -> set[str]:
        return {key for key, one in policy.items() if act in one and not Audience(**one[act]).includes(roles)}

    unreadable = set() if is_subject else denied("read")
    # A calculation would give away what it is made from.
    while unreadable and (
        derived := {k for k, one in policy.items() if unreadable & {*one.get("inputs", ())}} - unreadable
    ):
        unreadable |= derived
    return Rights(frozenset(unreadable), frozenset(denied("write")))
