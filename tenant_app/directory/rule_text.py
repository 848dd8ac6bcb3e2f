"""Convert data rules to and from the text that an admin reads and types.

A rule is known by its flat name: `approval` for the whole table, or `phone.read_only` for one column.
"""

from typing import Any

from tenant_app.core import language
from tenant_app.definition import plain_language
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.text_inputs import ShortText
from tenant_app.definition.messages import Message
from tenant_app.definition.quantities import numbers
from tenant_app.definition.text import folded, locale_of, pick, single_line, texts_by_language
from tenant_app.definition.validators import VALIDATOR_NAMES
from tenant_app.directory import data_rules
from tenant_app.directory.tables import Table

OF_TABLE = {"managed": Message("Managed here"), "approval": Message("Every edit needs approval")}
OF_FIELD = {
    "read_only": Message("Read-only"),
    "approval": Message("Needs approval"),
    "required": Message("Required"),
    "computed": Message("Computed as"),
    "min": Message("Lowest accepted"),
    "max": Message("Highest accepted"),
    "max_length": Message("Most characters"),
    "validator": Message("Must be"),
    "pattern": Message("Pattern"),
    "pattern_help": Message("What to say if it does not match"),
}
SWITCHES = ("managed", "approval", "read_only", "required")
"""The rules that are either on or off."""


def label(table: Table, name: str) -> str:
    """Return a rule's label, after the label of its column if it has one."""
    key, _, setting = name.rpartition(".")
    if not key:
        return str(OF_TABLE[name])
    question = data_rules.definition_of(table).questions[key]
    return f"{pick(question.label, language.preferred())}: {OF_FIELD[setting]}"


def value(table: Table, name: str, stored: Any) -> str:
    """Return a rule's stored value as text to read."""
    setting = name.rpartition(".")[2]
    if setting in SWITCHES:
        return str(Message("Yes") if stored else Message("No"))
    if setting == "validator" and stored:
        return str(VALIDATOR_NAMES.get(stored, stored))
    return to_input(table, name, stored)


def to_input(table: Table, name: str, stored: Any) -> str:
    """Return a rule's stored value as its input shows it. There, a formula names columns by their labels."""
    key, _, setting = name.rpartition(".")
    definition, languages = data_rules.definition_of(table), language.preferred()
    if stored is None or isinstance(stored, int | float):
        return "" if stored is None else numbers.write_number(stored, locale_of(languages))
    if setting != "computed":
        return str(stored)
    if not isinstance(definition.questions[key], ShortText):
        return plain_language.formula(stored, definition, languages)
    return data_rules.PLACEHOLDER.sub(
        lambda blank: f"[{pick(definition.questions[blank[1]].label, languages)}]", stored
    )


def from_input(table: Table, name: str, text: str) -> Any:
    """Parse the text of a rule's input into the value to store. Raise `Unreadable` if it is malformed."""
    key, _, setting = name.rpartition(".")
    definition, languages = data_rules.definition_of(table), language.preferred()
    if setting in SWITCHES:
        return bool(text)
    question, text = definition.questions[key], text.strip()
    if setting in ("min", "max"):
        return question.parse(text, languages) if text else None
    if setting == "max_length":
        if text and not (text.isascii() and text.isdigit() and len(text) < 7):
            raise Unreadable(Message("This must be a whole number."))
        return int(text) if text else None
    if setting != "computed":
        return text
    if not isinstance(question, ShortText):
        return plain_language.formula_from_labels(text, definition, languages)
    keys_by_label = {
        folded(words): key
        for key, column in definition.questions.items()
        for words in texts_by_language(column.label).values()
    }
    return data_rules.PLACEHOLDER.sub(
        lambda blank: f"[{keys_by_label.get(folded(single_line(blank[1])), blank[1])}]", text
    )
