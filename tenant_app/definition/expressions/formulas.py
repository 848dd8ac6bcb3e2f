"""Compile a calculated field's formula, such as `sum(lines.count * lines.price) - discount`, to a tree.

`arithmetic` evaluates the tree.
"""

import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from tenant_app.definition import limits
from tenant_app.definition.expressions.conditions import LogicTree
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.base import Quantity
from tenant_app.definition.messages import Message

NAME = re.compile(r"(?<![\w.\[])(?!sum\s*\()[a-z][a-z0-9_]*(?:\.[a-z][a-z0-9_]*)?(?![\w\]])")
"""Matches a field's key (`discount`) or a table's column (`lines.price`), but not `sum(` or a `[label]`."""

# "12", "12.5" or ".5".
_NUMBER = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,15})?|\.[0-9]{1,15}")
# A `[label]` that matched no question, `sum(`, a name, a number, or any other single character.
_TOKEN = re.compile(rf"\[[^\]]*\]|sum\s*\(|{NAME.pattern}|{_NUMBER.pattern}|\S")


class FormulaTerm(NamedTuple):
    """Holds a compiled part of a formula, and the kind of value that it gives."""

    tree: LogicTree
    quantity: Quantity
    temporal: bool = False
    """Whether it uses a date or a time.

    A missing number is added as zero, but a missing date or time is not.
    """


def inputs(formula: str) -> list[str]:
    """Return the keys of the fields that a formula uses, each once."""
    return list(
        dict.fromkeys(token.partition(".")[0] for token in _TOKEN.findall(formula) if NAME.fullmatch(token))
    )


def substitute(formula: str, change: Callable[[str], str]) -> str:
    """Return the formula with each name replaced by what `change` returns for it."""
    return _TOKEN.sub(lambda token: change(token[0]) if NAME.fullmatch(token[0]) else token[0], formula)


def compile_formula(formula: str, quantity_of: Callable[[str], Quantity]) -> FormulaTerm:
    """Compile a formula, or raise `Unreadable` if it is not valid.

    `quantity_of` returns the kind of value that a name has, and raises `Unreadable` for one that cannot be
    used.
    """
    if not formula.strip():
        raise Unreadable(Message("Enter a formula."))
    parser = _Parser(_TOKEN.findall(formula)[::-1], quantity_of)
    term = parser.sum(0)
    parser.expect("")
    if term.quantity not in ("number", "date"):
        raise Unreadable(_MISMATCH)
    return term


_MISMATCH = Message(
    "With dates and times, you can only subtract a time from a time, subtract a date from a date, or add "
    "days to a date."
)


class _Parser:
    """Parses by recursive descent: a sum of products of atoms. Tokens are reversed so that `pop` is next."""

    def __init__(self, reversed_tokens: list[str], quantity_of: Callable[[str], Quantity]) -> None:
        self.tokens, self.quantity_of = reversed_tokens, quantity_of
        self.tables: set[str] | None = None
        """The tables whose columns the current `sum( )` has named, or None outside one."""

    def take(self, *wanted: str) -> str | None:
        """Consume and return the next token if it is one of these."""
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def expect(self, wanted: str) -> None:
        """Consume the next token, which must be this one. "" stands for the end."""
        if (token := self.tokens.pop() if self.tokens else "") != wanted:
            raise _unexpected(token)

    def sum(self, depth: int) -> FormulaTerm:
        if depth > (limit := limits.current().depth):
            raise Unreadable(
                Message("A formula can have at most %(limit)s levels of parentheses.", limit=limit)
            )
        signed = [(self.take("+", "-") or "+", self.product(depth))]
        while sign := self.take("+", "-"):
            signed.append((sign, self.product(depth)))
        return signed[0][1] if len(signed) == 1 and signed[0][0] == "+" else _add(signed)

    def product(self, depth: int) -> FormulaTerm:
        factors = [("*", self.atom(depth))]
        while operator := self.take("*", "/"):
            if self.take("-"):
                factors.append(("*", FormulaTerm({"op": "number", "of": ["-1", "1"]}, "number")))
            factors.append((operator, self.atom(depth)))
        if len(factors) == 1:
            return factors[0][1]
        if any(term.quantity != "number" for _, term in factors):
            raise Unreadable(_MISMATCH)
        trees = [term.tree if operator == "*" else _node("invert", term.tree) for operator, term in factors]
        return FormulaTerm(_node("multiply", *trees), "number", any(term.temporal for _, term in factors))

    def atom(self, depth: int) -> FormulaTerm:
        token = self.tokens.pop() if self.tokens else ""
        if _NUMBER.fullmatch(token):
            # A numerator and a denominator, as strings, so that JavaScript loses no digits in reading them.
            return FormulaTerm(
                {"op": "number", "of": list(map(str, Decimal(token).as_integer_ratio()))}, "number"
            )
        if NAME.fullmatch(token):
            return self.answer(token)
        if token == "(":
            term = self.sum(depth + 1)
        elif token.startswith("sum") and self.tables is None:
            term = self.total(depth + 1)
        else:
            raise _unexpected(token)
        self.expect(")")
        return term

    def answer(self, name: str) -> FormulaTerm:
        key, _, column = name.partition(".")
        quantity = self.quantity_of(name)
        if column and self.tables is None:
            raise Unreadable(Message("Put a table's column inside sum( )."))
        if column and self.tables is not None:
            self.tables.add(key)
        place = {"column": column} if column else {"field": key}
        return FormulaTerm({"op": "answer", **place, "as": quantity}, quantity, quantity != "number")

    def total(self, depth: int) -> FormulaTerm:
        """Parse the inside of `sum( )`, which is evaluated for each row of one table."""
        self.tables = tables = set[str]()
        per_row = self.sum(depth)
        self.tables = None
        if len(tables) != 1 or per_row.quantity != "number":
            raise Unreadable(Message("sum( ) adds up numbers from the columns of one table."))
        return FormulaTerm({"op": "total", "field": tables.pop(), "of": [per_row.tree]}, "number")


def _node(op: str, *operands: LogicTree) -> LogicTree:
    return {"op": op, "of": list(operands)}


def _add(signed: list[tuple[str, FormulaTerm]]) -> FormulaTerm:
    """Compile a sum of signed terms, refusing those that mean nothing, such as a date plus a date.

    Dates count as days and times as hours, so the difference of two is an ordinary number.
    """
    count = Counter((term.quantity, sign) for sign, term in signed)
    dates = count["date", "+"] - count["date", "-"]
    times = (count["time", "+"], count["time", "-"])
    if (
        dates not in (0, 1)
        or count["datetime", "+"] != count["datetime", "-"]
        or times not in ((0, 0), (1, 1))
    ):
        raise Unreadable(_MISMATCH)

    def tree(sign: str, term: FormulaTerm) -> LogicTree:
        value = term.tree if term.temporal else _node("or_zero", term.tree)
        return value if sign == "+" else _node("negate", value)

    trees = [tree(sign, term) for sign, term in signed if term.quantity != "time"]
    if clock := [tree(sign, term) for sign, term in signed if term.quantity == "time"]:
        trees.append(_node("past_midnight", _node("add", *clock)))
    return FormulaTerm(
        _node("add", *trees), "date" if dates else "number", any(term.temporal for _, term in signed)
    )


def _unexpected(token: str) -> Unreadable:
    if not token:
        return Unreadable(Message("The formula is incomplete."))
    return Unreadable(Message("The formula has a mistake at “%(text)s”.", text=token[:80]))
