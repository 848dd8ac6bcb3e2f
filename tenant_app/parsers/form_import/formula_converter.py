"""Convert a parsed XLSForm or SurveyJS expression into the text of a Sidework formula."""

from decimal import Decimal
from typing import Any

from tenant_app.definition.fields import Question
from tenant_app.parsers.form_import.expression_parser import (
    Call,
    Constant,
    Node,
    Reference,
    Unmappable,
    constant_text,
)
from tenant_app.parsers.form_import.field_names import FieldNameIndex, NamedField

MOST_DECIMALS = 6
_MAX_LENGTH = 5000
_MAX_ROW_STEPS = 5
# How tightly a piece of text binds, loosest first. This decides where brackets are needed.
_SUM, _PRODUCT, _ATOM = range(3)


def convert_calculation(node: Node, names: FieldNameIndex) -> dict[str, Any]:
    """Return the `formula` and `decimals` of a calculated field, or raise `Unmappable`."""
    decimals = MOST_DECIMALS
    match node:
        case Call("round", (inner,)):
            node, decimals = inner, 0
        case Call("round", (inner, Constant(Decimal() as places))) if places in range(MOST_DECIMALS + 1):
            node, decimals = inner, int(places)
    return {"formula": _Writer(names).write(node, _SUM), "decimals": decimals}


class _Writer:
    """Writes a tree as a formula's text."""

    def __init__(self, names: FieldNameIndex, table: str = "", steps: int = 0) -> None:
        """Inside a sum, `table` is the table's key, and `steps` counts the calculated columns inlined."""
        self.names, self.table, self.steps = names, table, steps

    def write(self, node: Node, needed: int) -> str:
        """Return a node's text, in brackets if it binds less tightly than `needed`."""
        text, binding = self.term(node)
        if len(text) > _MAX_LENGTH:
            raise Unmappable
        return text if binding >= needed else f"({text})"

    def term(self, node: Node) -> tuple[str, int]:
        """Return a node's text, and how tightly it binds."""
        match node:
            case Constant(Decimal() as number):
                return constant_text(number), _ATOM
            case Reference(name):
                return self.answer(self.target(name))
            case Call("+" | "-" as sign, (left, right)):
                return f"{self.write(left, _SUM)} {sign} {self.write(right, _PRODUCT)}", _SUM
            case Call("*" | "/" as sign, (left, right)):
                return f"{self.write(left, _PRODUCT)} {sign} {self.write(right, _ATOM)}", _PRODUCT
            case Call("negate", (operand,)):
                return f"-{self.write(operand, _ATOM)}", _SUM
            case Call("number" | "date", (operand,)):
                return self.term(operand)
            case Call("coalesce", (operand, Constant(Decimal() as fallback))) if fallback == 0:
                # Our formulas count an unanswered number as zero only where it is added.
                return f"{self.write(operand, _SUM)} + 0", _SUM
            case Call("sum" | "suminarray", _):
                return self.total(node)
        raise Unmappable

    def total(self, call: Call) -> tuple[str, int]:
        match call:
            case Call("suminarray", (Reference(table), Constant(str() as name))):
                _, question = self.names.question(Reference(table))
                column = self.names.find(name, question.key)
            case Call("sum", (Reference(name),)):
                column = self.names.find(name, "*")
            case Call("sum", (_, _, *_) as terms):
                return " + ".join(self.write(term, _PRODUCT) for term in terms), _SUM
            case _:
                raise Unmappable
        if self.table:
            raise Unmappable
        return f"sum({_Writer(self.names, column.table).answer(column)[0]})", _ATOM

    def target(self, name: str) -> NamedField:
        """Find the field that a name refers to. Inside a sum, the table's own columns come first."""
        if self.table:
            try:
                return self.names.find(name.removeprefix("row.").removeprefix("panel."), self.table)
            except Unmappable:
                pass
        return self.names.find(name)

    def answer(self, target: NamedField) -> tuple[str, int]:
        """Write a reference to a field.

        A calculated column is no field of ours, so its formula is inlined.
        """
        item, field, table = target
        if field is None and item.formula and item.formula.tree and self.steps < _MAX_ROW_STEPS:
            return _Writer(self.names, table, self.steps + 1).term(item.formula.tree)
        # Times are refused, because the other formats do not count them in hours as we do.
        if not isinstance(field, Question) or field.quantity not in ("number", "date"):
            raise Unmappable
        return f"{table}.{field.key}" if table else field.key, _ATOM
