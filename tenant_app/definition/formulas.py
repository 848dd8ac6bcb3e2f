"""Compiles a formula, such as `sum(lines.count * lines.price) - discount`, to a tree for `arithmetic`."""

import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from tenant_app.definition import limits
from tenant_app.definition.conditions import Tree
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.base import Quantity
from tenant_app.definition.messages import Message

NAME = re.compile(r"(?<![\w.\[])(?!sum\s*\()[a-z][a-z0-9_]*(?:\.[a-z][a-z0-9_]*)?(?![\w\]])")
"""A field's key, or a table's and one of its columns'."""

_NUMBER = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,15})?|\.[0-9]{1,15}")
_TOKEN = re.compile(rf"\[[^\]]*\]|sum\s*\(|{NAME.pattern}|{_NUMBER.pattern}|\S")


class Term(NamedTuple):
    tree: Tree
    quantity: Quantity
    temporal: bool = False
    """Whether a date or a time is in it. Unlike a missing number, a missing one of those is not zero."""


def inputs(formula: str) -> list[str]:
    """The keys of the fields that it uses."""
    return list(
        dict.fromkeys(token.partition(".")[0] for token in _TOKEN.findall(formula) if NAME.fullmatch(token))
    )


def substitute(formula: str, change: Callable[[str], str]) -> str:
    """Put each name through `change`."""
    return _TOKEN.sub(lambda token: change(token[0]) if NAME.fullmatch(token[0]) else token[0], formula)


def compile_formula(formula: str, quantity_of: Callable[[str], Quantity]) -> Term:
    """Raises `Unreadable`, as `quantity_of` does for a name that cannot be used."""
    if not formula.strip():
        raise Unreadable(Message("It needs a formula."))
    parser = _Parser(_TOKEN.findall(formula)[::-1], quantity_of)
    term = parser.sum(0)
    parser.expect("")
    if term.quantity not in ("number", "date"):
        raise Unreadable(_MISMATCH)
    return term


_MISMATCH = Message("A time or a date can only be subtracted from its like, or have days added to a date.")


class _Parser:
    def __init__(self, reversed_tokens: list[str], quantity_of: Callable[[str], Quantity]) -> None:
        self.tokens, self.quantity_of = reversed_tokens, quantity_of
        self.tables: set[str] | None = None
        """Inside sum( ), the tables whose columns have been named."""

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def expect(self, wanted: str) -> None:
        if (token := self.tokens.pop() if self.tokens else "") != wanted:
            raise _unexpected(token)

    def sum(self, depth: int) -> Term:
        if depth > (limit := limits.current().depth):
            raise Unreadable(Message("A formula can be at most %(limit)s brackets deep.", limit=limit))
        signed = [(self.take("+", "-") or "+", self.product(depth))]
        while sign := self.take("+", "-"):
            signed.append((sign, self.product(depth)))
        return signed[0][1] if len(signed) == 1 and signed[0][0] == "+" else _add(signed)

    def product(self, depth: int) -> Term:
        factors = [("*", self.atom(depth))]
        while operator := self.take("*", "/"):
            if self.take("-"):
                factors.append(("*", Term({"op": "number", "of": ["-1", "1"]}, "number")))
            factors.append((operator, self.atom(depth)))
        if len(factors) == 1:
            return factors[0][1]
        if any(term.quantity != "number" for _, term in factors):
            raise Unreadable(_MISMATCH)
        trees = [term.tree if operator == "*" else _node("invert", term.tree) for operator, term in factors]
        return Term(_node("multiply", *trees), "number", any(term.temporal for _, term in factors))

    def atom(self, depth: int) -> Term:
        token = self.tokens.pop() if self.tokens else ""
        if _NUMBER.fullmatch(token):
            return Term({"op": "number", "of": list(map(str, Decimal(token).as_integer_ratio()))}, "number")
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

    def answer(self, name: str) -> Term:
        key, _, column = name.partition(".")
        quantity = self.quantity_of(name)
        if column and self.tables is None:
            raise Unreadable(Message("Put a table's column inside sum( )."))
        if column and self.tables is not None:
            self.tables.add(key)
        place = {"column": column} if column else {"field": key}
        return Term({"op": "answer", **place, "as": quantity}, quantity, quantity != "number")

    def total(self, depth: int) -> Term:
        self.tables = tables = set[str]()
        each = self.sum(depth)
        self.tables = None
        if len(tables) != 1 or each.quantity != "number":
            raise Unreadable(Message("sum( ) adds up numbers from the columns of one table."))
        return Term({"op": "total", "field": tables.pop(), "of": [each.tree]}, "number")


def _node(op: str, *operands: Tree) -> Tree:
    return {"op": op, "of": list(operands)}


def _add(signed: list[tuple[str, Term]]) -> Term:
    """Dates count as days and times as hours, so a difference of two is an ordinary number."""
    count = Counter((term.quantity, sign) for sign, term in signed)
    dates = count["date", "+"] - count["date", "-"]
    times = (count["time", "+"], count["time", "-"])
    if (
        dates not in (0, 1)
        or count["datetime", "+"] != count["datetime", "-"]
        or times not in ((0, 0), (1, 1))
    ):
        raise Unreadable(_MISMATCH)

    def tree(sign: str, term: Term) -> Tree:
        value = term.tree if term.temporal else _node("or_zero", term.tree)
        return value if sign == "+" else _node("negate", value)

    trees = [tree(sign, term) for sign, term in signed if term.quantity != "time"]
    if clock := [tree(sign, term) for sign, term in signed if term.quantity == "time"]:
        trees.append(_node("past_midnight", _node("add", *clock)))
    return Term(_node("add", *trees), "date" if dates else "number", any(term.temporal for _, term in signed))


def _unexpected(token: str) -> Unreadable:
    if not token:
        return Unreadable(Message("Its formula ends too soon."))
    return Unreadable(Message("Its formula cannot be read at “%(text)s”.", text=token[:80]))
