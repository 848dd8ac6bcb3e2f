"""Data rules, as an admin reads and types them."""

from typing import Any

from tenant_app.core import language
from tenant_app.definition import describing, numbers
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import folded, locale_of, pick, tidy, variants
from tenant_app.definition.validators import VALIDATOR_NAMES
from tenant_app.directory import rules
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


def label(table: Table, name: str) -> str:
    key, _, setting = name.rpartition(".")
    if not key:
        return str(OF_TABLE[name])
    return f"{pick(rules.definition_of(table).questions[key].label, language.wanted())}: {OF_FIELD[setting]}"


def value(table: Table, name: str, stored: Any) -> str:
    setting = name.rpartition(".")[2]
    if setting in SWITCHES:
        return str(Message("Yes") if stored else Message("No"))
    return (
        str(VALIDATOR_NAMES.get(stored, stored))
        if setting == "validator" and stored
        else typed(table, name, stored)
    )


def typed(table: Table, name: str, stored: Any) -> str:
    """As its input holds it: a formula names columns by their labels."""
    (key, _, setting), definition, languages = (
        name.rpartition("."),
        rules.definition_of(table),
        language.wanted(),
    )
    if stored is None or isinstance(stored, int | float):
        return "" if stored is None else numbers.write_number(stored, locale_of(languages))
    if setting != "computed":
        return str(stored)
    if definition.questions[key].type != "text":
        return describing.formula(stored, definition, languages)
    return rules.BLANK.sub(lambda blank: f"[{pick(definition.questions[blank[1]].label, languages)}]", stored)


def read(table: Table, name: str, text: str) -> Any:
    """The reverse of `typed`. Raises `Unreadable`."""
    (key, _, setting), definition, languages = (
        name.rpartition("."),
        rules.definition_of(table),
        language.wanted(),
    )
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
    if question.type != "text":
        return describing.formula_from_labels(text, definition, languages)
    keys = {
        folded(words): key
        for key, one in definition.questions.items()
        for words in variants(one.label).values()
    }
    return rules.BLANK.sub(lambda blank: f"[{keys.get(folded(tidy(blank[1])), blank[1])}]", text)
