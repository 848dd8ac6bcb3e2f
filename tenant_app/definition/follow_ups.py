"""Add the questions that ask for a note or a photo when an answer fails.

They are ordinary questions, inserted below the one that can fail when a definition is compiled. So they work
offline, and are stored, printed, exported and erased like any other. Their keys hold a hyphen, which no key
in a written definition can.
"""

from collections.abc import Iterator
from typing import Any, Literal

from tenant_app.definition.expressions.conditions import Rule
from tenant_app.definition.fields import Field, Question
from tenant_app.definition.fields.failable import FailableQuestion
from tenant_app.definition.fields.text_inputs import LongText
from tenant_app.definition.fields.uploads import Photos
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import pick

# A compiled version is shared by readers of every language, so these cannot come from the catalog.
_ASKED: dict[str, tuple[type[LongText | Photos], dict[str, str]]] = {
    "note": (LongText, {"en": "What did you do about “{}”?", "es": "¿Qué hiciste respecto a “{}”?"}),
    "photo": (Photos, {"en": "Photo for “{}”", "es": "Foto para “{}”"}),
}


def key_of(key: str, kind: Literal["note", "photo"]) -> str:
    """Return the key of a question's follow-up, such as `cooler-note`."""
    return f"{key}-{kind}"


def source_of(key: str) -> str:
    """Return the key of the question that a follow-up is about. Any other key is returned as it is."""
    return key.partition("-")[0]


def with_follow_ups(definition: Definition) -> Definition:
    """Return the definition with its follow-up questions. Any that it already has are made afresh."""
    written = [field for field in definition.fields if source_of(field.key) == field.key]
    fields: list[Field] = []
    for field in written:
        fields += [field, *_follow_ups_of(field)]
    settings: dict[str, Any] = {name: getattr(definition, name) for name in Definition.model_fields}
    settings["fields"] = fields
    # No validation is needed: the settings have passed it already.
    return Definition.model_construct(**settings)


def _follow_ups_of(field: Field) -> Iterator[Question]:
    for kind in ("note", "photo"):
        if isinstance(field, FailableQuestion) and kind in field.consequences:
            question, wordings = _ASKED[kind]
            # Validation is skipped, because it would refuse the hyphen in the key.
            yield question.model_construct(
                key=key_of(field.key, kind),
                label={tag: words.format(pick(field.label, [tag])) for tag, words in wordings.items()},
                required=True,
                show_when=Rule(field=field.key, op="failed"),
                pii=field.pii,
                read=field.read,
                write=field.write,
            )
