"""Conditions, as written and as evaluated. `static/js/logic/conditions.js` evaluates the same trees."""

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Discriminator, JsonValue, Tag

from tenant_app.definition.messages import Message

Operator = Literal[
    "equals",
    "not_equals",
    "contains",
    "not_contains",
    "in",
    "not_in",
    "greater_than",
    "less_than",
    "at_least",
    "at_most",
    "empty",
    "not_empty",
    "failed",
]
OPERATOR_NAMES: dict[Operator, Message] = {
    "equals": Message("is"),
    "not_equals": Message("is not"),
    "contains": Message("includes"),
    "not_contains": Message("does not include"),
    "in": Message("is one of"),
    "not_in": Message("is none of"),
    "greater_than": Message("is more than"),
    "less_than": Message("is less than"),
    "at_least": Message("is at least"),
    "at_most": Message("is at most"),
    "empty": Message("is not answered"),
    "not_empty": Message("is answered"),
    "failed": Message("has failed"),
}
WITHOUT_VALUE: tuple[Operator, ...] = ("empty", "not_empty", "failed")
WITH_LIST: tuple[Operator, ...] = ("in", "not_in")

Tree = dict[str, Any]
"""A compiled formula or condition. A condition is `{"all": [...]}`, `{"any": [...]}`,
`{"field", "op", "value"}`, or `{"field", "some": condition}` for one that holds in some row of a table."""


class Part(BaseModel):
    """Any part of a definition: immutable, with no unknown setting and no guessing at types."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, serialize_by_alias=True)


class Rule(Part):
    field: str
    op: Operator
    value: JsonValue = None


class All(Part):
    all: list["Condition"]


class AnyOf(Part):
    any: list["Condition"]


def _shape(node: object) -> str:
    keys = node if isinstance(node, dict) else getattr(node, "__dict__", {})
    return next((f"<{group}>" for group in ("all", "any") if group in keys), "<rule>")


Condition = Annotated[
    Annotated[Rule, Tag("<rule>")] | Annotated[All, Tag("<all>")] | Annotated[AnyOf, Tag("<any>")],
    Discriminator(_shape),
]


def members(group: All | AnyOf) -> list[Condition]:
    return group.all if isinstance(group, All) else group.any


def rules(condition: Condition | None) -> Iterator[Rule]:
    if isinstance(condition, Rule):
        yield condition
    elif condition is not None:
        for member in members(condition):
            yield from rules(member)


def depth(condition: Condition | None) -> int:
    """How many groups deep it goes."""
    if condition is None or isinstance(condition, Rule):
        return 0
    return 1 + max(map(depth, members(condition)), default=0)


def is_empty(answer: object) -> bool:
    """Zero and "No" are answers."""
    return answer is None or answer in ("", [])


def _same(one: object, other: object) -> bool:
    return isinstance(one, bool) == isinstance(other, bool) and one == other


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _overlaps(answer: Any, value: Any) -> bool:
    return any(_same(one, other) for one in listed(answer) for other in listed(value))


def _equals(answer: Any, value: Any) -> bool:
    if not isinstance(answer, list) and not isinstance(value, list):
        return _same(answer, value)
    return all(_overlaps(one, value) for one in listed(answer)) and all(
        _overlaps(one, answer) for one in listed(value)
    )


def _contains(answer: Any, value: Any) -> bool:
    if isinstance(answer, str) and isinstance(value, str):
        return value.lower() in answer.lower()
    return _overlaps(answer, value)


def _ordered(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    """Numbers compare with numbers, and ISO dates and times with their like."""

    def test(answer: Any, value: Any) -> bool:
        kinds = {type(answer), type(value)}
        return (kinds <= {int, float} or kinds == {str}) and compare(answer, value)

    return test


_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "equals": _equals,
    "contains": _contains,
    "in": _overlaps,
    "greater_than": _ordered(operator.gt),
    "less_than": _ordered(operator.lt),
    "at_least": _ordered(operator.ge),
    "at_most": _ordered(operator.le),
}


def holds(tree: Tree, answers: Mapping[str, Any]) -> bool:
    """An empty answer satisfies `empty` and the `not_` operators other than `not_empty`, and nothing else."""
    if "all" in tree:
        return all(holds(member, answers) for member in tree["all"])
    if "any" in tree:
        return any(holds(member, answers) for member in tree["any"])
    if "some" in tree:
        return any(holds(tree["some"], row) for row in answers.get(tree["field"]) or ())
    answer, test = answers.get(tree["field"]), tree["op"].removeprefix("not_")
    result = test == "empty" if is_empty(answer) else test != "empty" and _TESTS[test](answer, tree["value"])
    return bool(result != tree["op"].startswith("not_"))
