"""The builder's picture of a form, and the least that must be sent to bring it up to date."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from tenant_app.definition import checks, describing, differences
from tenant_app.definition.fields import Field
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages


@dataclass(frozen=True)
class Card:
    """All that a field's card shows. Cards that are equal look the same."""

    field: Field
    faults: tuple[str, ...]
    condition: str
    formula: str


@dataclass(frozen=True)
class Patch:
    action: Literal["remove", "insert", "update"]
    card: Card
    after: str | None = None
    """For an insert, the key of the card above."""


def cards(definition: Definition, languages: Languages) -> list[Card]:
    faults = defaultdict(list)
    for fault in checks.unfinished(definition):
        faults[fault.field].append(str(fault.message))
    return [
        Card(
            field,
            tuple(faults[field.key]),
            describing.condition(field.show_when, definition, languages) if field.show_when else "",
            describing.formula(field.formula, definition, languages) if isinstance(field, Calculated) else "",
        )
        for field in definition.fields
    ]


def patches(before: Definition, after: Definition, languages: Languages) -> list[Patch]:
    """In the order in which to apply them. A card that has moved is removed and inserted."""
    old, new = ({card.field.key: card for card in cards(one, languages)} for one in (before, after))
    stay = differences.in_place(list(old), list(new))
    result = [Patch("remove", card) for key, card in old.items() if key not in stay]
    for above, key in zip([None, *new], new, strict=False):
        if key not in stay:
            result.append(Patch("insert", new[key], above))
        elif new[key] != old[key]:
            result.append(Patch("update", new[key]))
    return result
