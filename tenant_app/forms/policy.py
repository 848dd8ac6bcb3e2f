"""What a form's latest published version says about the answers to all of its versions."""

from collections.abc import Set
from dataclasses import dataclass
from typing import Any

from tenant_app.definition import follow_ups
from tenant_app.definition.audiences import Audience
from tenant_app.definition.fields import Question
from tenant_app.definition.logic import formula_inputs
from tenant_app.definition.schema import Definition
from tenant_app.definition.ties import Tie

Policy = dict[str, Any]

_SETTINGS = {"pii", "filterable", "unique", "read", "write"}


def after_publishing(policy: Policy, definition: Definition) -> Policy:
    """A field that has been removed keeps its last policy, since its old answers remain."""
    merged = policy | {
        key: {
            **question.model_dump(mode="json", include=_SETTINGS, exclude_none=True),
            **({"tie": tie.model_dump()} if (tie := definition.ties.get(key)) else {}),
            "inputs": sorted({*policy.get(key, {}).get("inputs", ()), *_made_from(question)}),
        }
        for key, question in follow_ups.added_to(definition).questions.items()
    }
    personal = with_derived(merged, {key for key, one in merged.items() if one.get("pii")})
    return {key: one | {"pii": key in personal} for key, one in merged.items()}


def retied(policy: Policy, definition: Definition) -> dict[str, tuple[Tie | None, Tie | None]]:
    """By key, the tie before and after, for each published question whose tie the definition changes."""
    was = {key: one.get("tie") and Tie(**one["tie"]) for key, one in policy.items()}
    pairs = {key: (was[key], definition.ties.get(key)) for key in definition.questions if key in was}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


def _made_from(question: Question) -> set[str]:
    return {*formula_inputs(question), follow_ups.source_of(question.key)} - {question.key}


def with_derived(policy: Policy, keys: set[str]) -> set[str]:
    """And the calculations and follow-ups made from them, which would give them away."""
    if not keys:
        return keys
    derived = {key for key, one in policy.items() if keys.intersection(one.get("inputs", ()))}
    return keys if derived <= keys else with_derived(policy, keys | derived)


@dataclass(frozen=True)
class Rights:
    unreadable: frozenset[str]
    unwritable: frozenset[str]


def admits(audience: dict[str, Any] | None, roles: Set[str]) -> bool:
    """Takes an audience as it is stored, or None for everyone."""
    return audience is None or bool(roles and Audience(**audience).includes(roles))


def rights(policy: Policy, roles: Set[str], *, is_subject: bool = False) -> Rights:
    """The one place that decides who may read or write a field. With no role, none that is restricted."""

    def denied(act: str) -> set[str]:
        return {key for key, one in policy.items() if act in one and not admits(one[act], roles)}

    unreadable = set() if is_subject else with_derived(policy, denied("read"))
    return Rights(frozenset(unreadable), frozenset(denied("write")))
