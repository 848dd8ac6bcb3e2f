"""Compiles a definition's conditions into the trees that the server and the browser evaluate."""

from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from tenant_app.definition import conditions
from tenant_app.definition.conditions import All, Condition, Rule, Tree
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition


@dataclass(frozen=True)
class Logic:
    shown: list[tuple[str, Tree]]
    """When each conditional field shows. A field comes after those it depends on."""
    failures: dict[str, Tree]

    def hidden(self, answers: Mapping[str, Any]) -> set[str]:
        """A hidden field counts as empty for the fields that depend on it."""
        remaining = dict(answers)
        hidden = set()
        for key, tree in self.shown:
            if not conditions.holds(tree, remaining):
                hidden.add(key)
                remaining.pop(key, None)
        return hidden

    def failed(self, answers: Mapping[str, Any]) -> set[str]:
        return {key for key, tree in self.failures.items() if conditions.holds(tree, answers)}


def dependencies(definition: Definition) -> dict[str, list[str]]:
    return {
        field.key: [rule.field for rule in conditions.rules(field.show_when)]
        for field in definition.fields
        if field.show_when
    }


def compile_rule(rule: Rule, question: Question) -> Tree:
    """Raises `Unreadable` if the rule makes no sense for the question that it is about."""
    if rule.op not in question.operators:
        name = conditions.OPERATOR_NAMES[rule.op]
        raise Unreadable(Message("“%(operator)s” does not apply to that kind of question.", operator=name))
    if rule.op == "failed":
        if not (failure := question.failure()):
            raise Unreadable(Message("That question has no passing range, so it cannot fail."))
        return failure
    tree: Tree = {"field": rule.field, "op": rule.op}
    if rule.op in conditions.WITHOUT_VALUE:
        return tree
    if conditions.is_empty(rule.value):
        raise Unreadable(Message("It needs a value to compare with."))
    if rule.op in conditions.WITH_LIST and not question.multiple:
        values = rule.value if isinstance(rule.value, list) else [rule.value]
        return {**tree, "value": [question.operand(value) for value in values]}
    return {**tree, "value": question.operand(rule.value)}


def _compile(condition: Condition, definition: Definition) -> Tree:
    if isinstance(condition, Rule):
        return compile_rule(condition, definition.questions[condition.field])
    group = "all" if isinstance(condition, All) else "any"
    return {group: [_compile(member, definition) for member in conditions.members(condition)]}


def compile_logic(definition: Definition) -> Logic:
    """The definition must have passed `checks`."""
    ordered = (definition.by_key[key] for key in TopologicalSorter(dependencies(definition)).static_order())
    return Logic(
        shown=[(field.key, _compile(field.show_when, definition)) for field in ordered if field.show_when],
        failures={key: tree for key, field in definition.questions.items() if (tree := field.failure())},
    )
