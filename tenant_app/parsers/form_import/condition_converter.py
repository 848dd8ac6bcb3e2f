"""Convert a parsed XLSForm or SurveyJS expression into a Sidework show-when condition.

The functions raise `Unmappable` for an expression that Sidework has no equivalent of.
"""

from decimal import Decimal
from typing import Any

from tenant_app.definition.expressions.conditions import LogicTree
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.options import OptionsQuestion
from tenant_app.definition.text import single_line
from tenant_app.parsers.form_import.expression_parser import (
    Call,
    Node,
    Reference,
    Unmappable,
    constant,
    constant_text,
)
from tenant_app.parsers.form_import.field_names import FieldNameIndex
from tenant_app.parsers.form_import.sketch import SketchItem

MIRRORED = {"=": "=", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
"""The operator that means the same with its two sides swapped."""
_ORDER = {"<": "less_than", ">": "greater_than", "<=": "at_most", ">=": "at_least"}
_OPPOSITE_ORDER = {
    "less_than": "at_least",
    "at_least": "less_than",
    "greater_than": "at_most",
    "at_most": "greater_than",
}
_COUNTS = ("string-length", "count-selected", "count")
# Whether a comparison such as `count-selected(x) > 0` means "is answered" or "is not answered".
_MEANS_ANSWERED = {(">", 0): True, ("!=", 0): True, (">=", 1): True, ("=", 0): False, ("<", 1): False}


def convert_condition(node: Node, names: FieldNameIndex) -> LogicTree:
    """Return the condition's JSON. `names` finds the questions that the expression refers to."""
    match node:
        case Call("and" | "or" as word, operands):
            return join_conditions(
                "all" if word == "and" else "any", [convert_condition(member, names) for member in operands]
            )
        case Call("not", (operand,)):
            return _negated(convert_condition(operand, names))
        case Call("empty" | "notempty" as word, (subject,)):
            return _answered(subject, word == "notempty", names)
        case Call("notcontains" | "noneof" as word, operands):
            return _negated(
                convert_condition(Call("anyof" if word == "noneof" else "contains", operands), names)
            )
        case Call("selected" | "contains" | "anyof" | "allof" as word, (subject, values)):
            return _inclusion(word, *names.question(subject), values)
        case Call(operator, (left, right)) if operator in MIRRORED:
            if isinstance(right, Reference) or (isinstance(right, Call) and right.name in _COUNTS):
                return _comparison(MIRRORED[operator], right, left, names)
            return _comparison(operator, left, right, names)
        case Reference():
            _, question = names.question(node)
            if question.type == "boolean":
                return _rule(question, "equals", True)
            # A bare name means "is answered", except for a number: zero is false in the source format, and an
            # answer in ours.
            if question.quantity != "number":
                return _rule(question, "not_empty")
    raise Unmappable


def join_conditions(group: str, members: list[LogicTree]) -> LogicTree:
    """Combine conditions under `all` or `any`, without needless nesting."""
    flat = [inner for member in members for inner in member.get(group, [member])]
    return flat[0] if len(flat) == 1 else {group: flat}


def _negated(tree: LogicTree) -> LogicTree:
    """Return the opposite condition.

    Ours have no "not" group, so this pushes the negation down to the rules.
    """
    for group, opposite in (("all", "any"), ("any", "all")):
        if group in tree:
            return join_conditions(opposite, [_negated(member) for member in tree[group]])
    op = tree["op"]
    if op in _OPPOSITE_ORDER:
        # An unanswered question fails every comparison, so the opposite must include it.
        return {"any": [tree | {"op": _OPPOSITE_ORDER[op]}, {"field": tree["field"], "op": "empty"}]}
    return tree | {"op": op.removeprefix("not_") if op.startswith("not_") else f"not_{op}"}


def _rule(question: Question, op: str, value: Any = None) -> LogicTree:
    if op not in question.operators:
        raise Unmappable
    return {"field": question.key, "op": op} | ({} if value is None else {"value": value})


def _answered(subject: Node, answered: bool, names: FieldNameIndex) -> LogicTree:
    return _rule(names.question(subject)[1], "not_empty" if answered else "empty")


def _comparison(operator: str, left: Node, right: Node, names: FieldNameIndex) -> LogicTree:
    if isinstance(left, Call) and left.name in _COUNTS and len(left.operands) == 1:
        count = constant(right)
        if not isinstance(count, Decimal) or count not in (0, 1):
            raise Unmappable
        if (answered := _MEANS_ANSWERED.get((operator, int(count)))) is None:
            raise Unmappable
        return _answered(left.operands[0], answered, names)
    item, question = names.question(left)
    values = _values(right)
    if operator in _ORDER:
        return _ordering(operator, item, question, constant(right))
    if values in ([], [""]):
        rule = _rule(question, "empty")
    elif question.multiple:
        rule = _rule(question, "equals", [convert_answer(item, question, value) for value in values])
    else:
        rule = _rule(question, "equals", convert_answer(item, question, constant(right)))
    return rule if operator == "=" else _negated(rule)


def _ordering(operator: str, item: SketchItem, question: Question, bound: str | Decimal | bool) -> LogicTree:
    if not isinstance(question, OptionsQuestion) or question.multiple:
        return _rule(question, _ORDER[operator], convert_answer(item, question, bound))
    # A scale made of numbered options has no order here, so the options that pass are named.
    try:
        # Options have no order in Sidework, so for a scale of numbered options, list those that pass.
        signs = {
            option.value: Decimal(option.value).compare(Decimal(constant_text(bound)))
            for option in question.options
        }
        passing = {{"<": -1, "=": 0, ">": 1}[part] for part in operator}
        values = [value for value, sign in signs.items() if int(sign) in passing]
    except (ArithmeticError, ValueError):
        raise Unmappable from None
    return _rule(question, "in", values)


def _inclusion(word: str, item: SketchItem, question: Question, node: Node) -> LogicTree:
    """Convert `selected`, `contains`, `anyof` or `allof`, for a question with one answer or several."""
    values = [convert_answer(item, question, value) for value in _values(node)]
    if not values:
        raise Unmappable
    if question.multiple and word == "anyof":
        return _rule(question, "contains", values)
    if question.multiple:
        return join_conditions("all", [_rule(question, "contains", [value]) for value in values])
    if word == "anyof":
        return _rule(question, "in", values)
    if word == "contains" and isinstance(question, OptionsQuestion) and len(values) == 1:
        return _rule(
            question, "in", [option.value for option in question.options if values[0] in option.value]
        )
    return join_conditions(
        "all", [_rule(question, "contains" if word == "contains" else "equals", value) for value in values]
    )


def _values(node: Node) -> list[str | Decimal | bool]:
    members = node.operands if isinstance(node, Call) and node.name == "list" else [node]
    return [constant(member) for member in members]


def convert_answer(item: SketchItem, question: Question, value: object) -> Any:
    """Convert a value from the file to the form in which the question stores its answers."""
    text = constant_text(value)
    if text.lower() in item.meanings:
        return item.meanings[text.lower()]
    if isinstance(question, OptionsQuestion):
        values = [option.value for option in question.options]
        alike = (known for known in values if known.lower() == single_line(text).lower())
        if (found := single_line(text) if single_line(text) in values else next(alike, None)) is None:
            raise Unmappable
        return found
    try:
        return question.operand(text)
    except Unreadable:
        raise Unmappable from None
