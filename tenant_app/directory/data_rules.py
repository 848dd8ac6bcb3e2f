"""Load, validate and save the rules that a tenant sets for a directory table.

Rules say whether a table or a column is read-only or needs approval, which values a column accepts, and which
columns are computed. `record_editor.py` enforces them.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import pydantic
import sqlalchemy as sa

from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.expressions import arithmetic, formulas, logic
from tenant_app.definition.expressions.conditions import DefinitionPart
from tenant_app.definition.faults import Unreadable, explain, path_of
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.fields.dates_and_times import Date
from tenant_app.definition.fields.numeric import Number
from tenant_app.definition.fields.text_inputs import ShortText
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import single_line
from tenant_app.directory.models import DataRules
from tenant_app.directory.tables import Table, Values

PLACEHOLDER = re.compile(r"\[([^\[\]]+)\]")
"""Matches a column's key in square brackets, in the text of a computed column."""
CHECKS = ("required", "min", "max", "max_length", "validator", "pattern", "pattern_help")
"""The rules that override the setting of the same name on a column's question."""
_Short = Annotated[str, pydantic.Field(max_length=500)]


class FieldRule(DefinitionPart):
    """Holds the rules for one column."""

    read_only: bool = False
    approval: bool = False
    computed: _Short = ""
    """For a number or a date, a formula. For text, words with other columns' keys in square brackets."""
    required: bool = False
    min: int | float | _Short | None = None
    max: int | float | _Short | None = None
    max_length: int | None = None
    validator: _Short = ""
    pattern: _Short = ""
    pattern_help: _Short = ""

    @property
    def checks(self) -> dict[str, Any]:
        """Return those of `CHECKS` that are set, with their values."""
        return self.model_dump(include=set(CHECKS), exclude_defaults=True)

    def applied_to(self, question: Question) -> Question:
        """Return the question with this rule's checks as its settings."""
        return question.model_copy(update=self.checks) if self.checks else question


_NO_RULE = FieldRule()


class TableRuleSet(DefinitionPart):
    """Holds the rules for one table, and for each of its columns."""

    managed: bool = True
    """If False, another system keeps the table, and only an admin's import changes it."""
    approval: bool = False
    fields: dict[str, FieldRule] = pydantic.Field(default_factory=dict)

    def field(self, key: str) -> FieldRule:
        return self.fields.get(key, _NO_RULE)

    def flat(self, table: Table) -> dict[str, Any]:
        """Return every rule by its flat name, such as `approval` or `phone.read_only`."""
        return {"managed": self.managed, "approval": self.approval} | {
            f"{column.key}.{name}": value
            for column in table.columns
            for name, value in self.field(column.key)
        }


def of(table: Table) -> TableRuleSet:
    """Return the table's rules in the current tenant, or the defaults if it has set none."""
    return TableRuleSet.model_validate(
        db.session.scalar(sa.select(DataRules.rules).filter_by(table_name=table.name)) or {}
    )


def version_of(table: Table) -> int:
    """Return the version of the table's stored rules, or 0 if there are none."""
    return db.session.scalar(sa.select(DataRules.row_version).filter_by(table_name=table.name)) or 0


def can_be_computed(question: Question) -> bool:
    return isinstance(question, ShortText | Number | Date)


def checks_for(question: Question) -> list[str]:
    """Return those of `CHECKS` that apply to this type of question."""
    has_range = question.quantity is not None
    return [
        name
        for name in CHECKS
        if name in type(question).model_fields and (has_range or name not in ("min", "max"))
    ]


def from_flat(table: Table, flat: Mapping[str, Any]) -> TableRuleSet:
    """Build rules from their flat names. Raise `Invalid`, with each error under the name of its rule."""
    nested: dict[str, Any] = {"fields": {}}
    for name, value in flat.items():
        key, _, setting = name.rpartition(".")
        (nested["fields"].setdefault(key, {}) if key else nested)[setting] = value
    try:
        rules = TableRuleSet.model_validate(nested)
    except pydantic.ValidationError as refusal:
        errors = {path_of(error).removeprefix("fields."): [explain(error)] for error in refusal.errors()}
        raise Invalid(errors=errors) from None
    if errors := {name: [why] for name, why in _faults(table, rules)}:
        raise Invalid(errors=errors)
    return rules


def _faults(table: Table, rules: TableRuleSet) -> Iterator[tuple[str, Message]]:
    """Yield the name and the error of each rule that does not suit its column."""
    questions = definition_of(table).questions
    for key, rule in rules.fields.items():
        if not (question := questions.get(key)):
            yield key, Message("This table has no such column.")
            continue
        for name in rule.checks.keys() - set(checks_for(question)):
            yield f"{key}.{name}", Message("There is no such setting.")
        for name in rule.checks.keys() & set(checks_for(question)):
            try:
                type(question).model_validate(question.model_dump() | {name: rule.checks[name]})
            except pydantic.ValidationError as refusal:
                yield f"{key}.{name}", explain(refusal.errors()[0])
                return
        yield from ((f"{key}.max", why) for why in rule.applied_to(question).faults())
        if rule.computed:
            try:
                _check_computed(table, rules, question)
            except Unreadable as why:
                yield f"{key}.computed", why.message


def _check_computed(table: Table, rules: TableRuleSet, question: Question) -> None:
    text = rules.field(question.key).computed
    if not can_be_computed(question):
        raise Unreadable(Message("Only text, a number or a date can be computed."))
    used = PLACEHOLDER.findall(text) if isinstance(question, ShortText) else formulas.inputs(text)
    for key in used:
        if key not in definition_of(table).questions:
            raise Unreadable(
                Message(
                    "[%(label)s] cannot be filled in here. Check the spelling or remove it.", label=key[:80]
                )
            )
        if rules.field(key).computed:
            raise Unreadable(Message("A computed field can use only fields that are not computed."))
    if not isinstance(question, ShortText) and _calculation(table, text)["as"] != question.quantity:
        raise Unreadable(Message("The formula’s result is the wrong kind of value for this field."))


def definition_of(table: Table) -> Definition:
    """Return the table as a form's definition, so that formulas can be compiled and described."""
    return Definition.model_construct(
        format=1, title="", fields=[column.question for column in table.columns]
    )


def _calculation(table: Table, formula: str) -> dict[str, Any]:
    return logic.compile_calculation(
        Calculated(key="result", label="", formula=formula), definition_of(table), {}
    )


def computed_values(table: Table, rules: TableRuleSet, values: Values) -> Values:
    """Return the values of the computed columns, for a record that has these values."""
    formulas_by_key = {key: rule.computed for key, rule in rules.fields.items() if rule.computed}
    if not formulas_by_key:
        return {}
    questions = definition_of(table).questions
    given = {key: value for key, value in values.items() if value is not None}

    def fill(blank: re.Match[str]) -> str:
        return questions[blank[1]].recalled(given[blank[1]], ()) if blank[1] in given else ""

    results: Values = {}
    for key, text in formulas_by_key.items():
        if isinstance(questions[key], ShortText):
            results[key] = single_line(PLACEHOLDER.sub(fill, text)) or None
        else:
            results[key] = arithmetic.calculate(_calculation(table, text), given)
    return results


def save_and_recompute(table: Table, rules: TableRuleSet) -> None:
    """Store the rules, and recompute the computed columns of every record.

    A required one is never emptied.
    """
    row = db.session.scalar(sa.select(DataRules).filter_by(table_name=table.name)) or DataRules(
        table_name=table.name
    )
    row.rules = rules.model_dump(exclude_defaults=True) | {
        "fields": {
            key: rule.model_dump(exclude_defaults=True)
            for key, rule in rules.fields.items()
            if rule != _NO_RULE
        }
    }
    store(row)
    if any(rule.computed for rule in rules.fields.values()):
        required = {column.key for column in table.columns if column.question.required}
        for record in db.session.scalars(sa.select(table.model)):
            fresh = computed_values(
                table, rules, {column.key: table.get(record, column.key) for column in table.columns}
            )
            table.put(
                record,
                {key: value for key, value in fresh.items() if value is not None or key not in required},
            )
