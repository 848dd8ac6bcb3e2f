"""The builder's picture of a form, and the least that must be sent to bring it up to date."""

import difflib
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from tenant_app.definition import checks
from tenant_app.definition.fields import Field
from tenant_app.definition.schema import Definition


@dataclass(frozen=True)
class Card:
    """All that a field's card shows. Cards that are equal look the same."""

    field: Field
    faults: tuple[str, ...]


@dataclass(frozen=True)
class Patch:
    action: Literal["remove", "insert", "update"]
    card: Card
    after: str | None = None
    """For an insert, the key of the card above."""


def cards(definition: Definition) -> list[Card]:
    faults = defaultdict(list)
    for fault in checks.unfinished(definition):
        faults[fault.field].append(str(fault.message))
    return [Card(field, tuple(faults[field.key])) for field in definition.fields]


def patches(before: Definition, after: Definition) -> list[Patch]:
    """In the order in which to apply them. A card that has moved is removed and inserted."""
    old, new = ({card.field.key: card for card in cards(one)} for one in (before, after))
    keys = list(new)
    matches = difflib.SequenceMatcher(None, list(old), keys, autojunk=False).get_matching_blocks()
    stay = {key for match in matches for key in keys[match.b : match.b + match.size]}
    result = [Patch("remove", card) for key, card in old.items() if key not in stay]
    for above, key in zip([None, *keys], keys, strict=False):
        if key not in stay:
            result.append(Patch("insert", new[key], above))
        elif new[key] != old[key]:
            result.append(Patch("update", new[key]))
    return result
