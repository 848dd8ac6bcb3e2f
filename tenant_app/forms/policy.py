"""Work out a form's field policy: which answers are personal, unique or filterable, and who may see them.

The policy comes from the latest published version, and governs the answers to all versions.
"""

from collections.abc import Set
from dataclasses import dataclass
from typing import Any

from tenant_app.definition import follow_ups
from tenant_app.definition.audiences import Audience
from tenant_app.definition.expressions.logic import formula_inputs
from tenant_app.definition.fields import Question
from tenant_app.definition.record_ties import Tie
from tenant_app.definition.schema import Definition

Policy = dict[str, Any]

_SETTINGS = {"pii", "filterable", "unique", "read", "write"}


def after_publishing(policy: Policy, definition: Definition) -> Policy:
    """Return the policy that the form would have once this definition is published.

    A field that has been removed keeps its last policy, since its old answers remain.
    """
    merged = policy | {
        key: {
            **question.model_dump(mode="json", include=_SETTINGS, exclude_none=True),
            **({"tie": tie.model_dump()} if (tie := definition.ties.get(key)) else {}),
            "inputs": sorted({*policy.get(key, {}).get("inputs", ()), *_made_from(question)}),
        }
        for key, question in follow_ups.with_follow_ups(definition).questions.items()
    }
    personal = with_derived(merged, {key for key, settings in merged.items() if settings.get("pii")})
    return {key: settings | {"pii": key in personal} for key, settings in merged.items()}


def changed_ties(policy: Policy, definition: Definition) -> dict[str, tuple[Tie | None, Tie | None]]:
    """Return, by key, the tie before and after for each published question whose tie the definition changes.

    A tie links a question to a column of a record, such as a person's phone number.
    """
    was = {key: settings.get("tie") and Tie(**settings["tie"]) for key, settings in policy.items()}
    pairs = {key: (was[key], definition.ties.get(key)) for key in definition.questions if key in was}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


def _made_from(question: Question) -> set[str]:
    """Return the keys of the questions that a calculation or a follow-up is derived from."""
    return {*formula_inputs(question), follow_ups.source_of(question.key)} - {question.key}


def with_derived(policy: Policy, keys: set[str]) -> set[str]:
    """Return these keys, and those of the calculations and follow-ups that would give their answers away."""
    if not keys:
        return keys
    derived = {key for key, settings in policy.items() if keys.intersection(settings.get("inputs", ()))}
    return keys if derived <= keys else with_derived(policy, keys | derived)


@dataclass(frozen=True)
class FieldRights:
    """The keys of the fields that one person may not read, and of those that they may not write."""

    unreadable: frozenset[str]
    unwritable: frozenset[str]


def audience_includes(audience: dict[str, Any] | None, roles: Set[str]) -> bool:
    """Return whether an audience, as it is stored, includes any of these roles. None means everyone."""
    return audience is None or bool(roles and Audience(**audience).includes(roles))


def rights(policy: Policy, roles: Set[str], *, is_subject: bool = False) -> FieldRights:
    """Decide which fields someone with these roles may not read or write. No other code does.

    With no role, every restricted field is denied. The person whom a submission is about may read all of it.
    """

    def denied(act: str) -> set[str]:
        return {
            key
            for key, settings in policy.items()
            if act in settings and not audience_includes(settings[act], roles)
        }

    unreadable = set() if is_subject else with_derived(policy, denied("read"))
    return FieldRights(frozenset(unreadable), frozenset(denied("write")))
