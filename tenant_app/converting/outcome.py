"""What converting a file gives."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition

Source = Literal["sidework", "xlsform", "surveyjs", "checklist"]


class Loss(NamedTuple):
    """Something in the file that the definition does not have."""

    where: str
    """The question's label or name, or "" for the form."""
    what: Message


@dataclass(frozen=True)
class Converted:
    definition: Definition
    losses: list[Loss]
    source: Source
