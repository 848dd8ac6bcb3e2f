"""Reads the condition editor, whose inputs are named by their place in the tree: `show_when.1.0.op`."""

import contextlib
import itertools
from typing import Any

from tenant_app.builder.posted import Posted
from tenant_app.definition import conditions, limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages

Raw = dict[str, Any]


def candidates(definition: Definition, key: str | None) -> dict[str, Question]:
    """The questions that a condition on this field can be about."""
    return {other: question for other, question in definition.questions.items() if other != key}


def operators(question: Question) -> list[conditions.Operator]:
    return [op for op in question.operators if op != "failed" or question.failure()]


def as_group(condition: Raw | None) -> Raw:
    """The editor always shows a group, though a definition may hold a bare rule."""
    if not condition:
        return {"all": []}
    return {"all": [condition]} if "field" in condition else condition


def typed_values(rule: Raw, question: Question, languages: Languages) -> list[str]:
    """The rule's values as its inputs hold them. One that is no answer stays as it was typed."""
    typed = []
    for value in conditions.listed(rule.get("value")):
        with contextlib.suppress(Unreadable):
            value = question.typed(question.operand(value), languages)
        typed += [str(one) for one in conditions.listed(value) if one is not None]
    return typed


def read_group(posted: Posted, path: str) -> Raw | None:
    """A group that is left with no members is no condition."""
    if path.count(".") > limits.current().depth:
        return None
    members: list[Raw | None] = []
    for index in itertools.count():
        at = f"{path}.{index}"
        if f"{at}.match" not in posted.values and f"{at}.field" not in posted.values:
            break
        if not posted.pressed("remove", at):
            members.append(
                read_group(posted, at) if f"{at}.match" in posted.values else _read_rule(posted, at)
            )
    if posted.pressed("add_rule", path):
        members.append(_first_rule(posted))
    if posted.pressed("add_group", path) and (rule := _first_rule(posted)):
        members.append({"all" if posted.text(f"{path}.match") == "any" else "any": [rule]})
    kept = [member for member in members if member]
    return {"any" if posted.text(f"{path}.match") == "any" else "all": kept} if kept else None


def _first_rule(posted: Posted) -> Raw | None:
    """About the nearest question above, which is most often the one meant."""
    questions = candidates(posted.definition, posted.key)
    above = itertools.takewhile(lambda key: key != posted.key, posted.definition.by_key)
    nearest = [key for key in above if key in questions][-1:] or list(questions)
    return _default_rule(questions[nearest[0]], posted.languages) if nearest else None


def _default_rule(question: Question, languages: Languages) -> Raw:
    op = "failed" if question.failure() else operators(question)[0]
    first = next(iter(question.choices(languages)), None)
    return _rule(question, op, [first] if first else [], languages)


def _read_rule(posted: Posted, path: str) -> Raw | None:
    question = candidates(posted.definition, posted.key).get(posted.text(f"{path}.field"))
    if not question:
        return None
    op = posted.text(f"{path}.op")
    if posted.text(f"{path}.was") != question.key or op not in question.operators:
        return _default_rule(question, posted.languages)
    lines = (line for value in posted.values.getlist(f"{path}.value") for line in value.splitlines())
    return _rule(question, op, [line.strip() for line in lines if line.strip()], posted.languages)


def _rule(question: Question, op: str, typed: list[str], languages: Languages) -> Raw:
    rule: Raw = {"field": question.key, "op": op}
    if op in conditions.WITHOUT_VALUE or not typed:
        return rule
    values = typed if question.multiple else [_value(question, one, languages) for one in typed]
    return rule | {"value": values if question.multiple or op in conditions.WITH_LIST else values[0]}


def _value(question: Question, typed: str, languages: Languages) -> Any:
    try:
        return question.parse(typed, languages)
    except Unreadable:
        return typed  # Kept, and reported as a fault until it is corrected.
