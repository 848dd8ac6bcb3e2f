"""Define the field type that is answered by picking someone from the directory of people."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated

from tenant_app.definition.controls import Control
from tenant_app.definition.fields.base import register
from tenant_app.definition.fields.lookups import NOT_LISTED, SubjectLookup
from tenant_app.definition.messages import Message

__all__ = ["NOT_LISTED", "PersonField"]


@register
class PersonField(SubjectLookup):
    """Asks for one person, who may be the one that the submission is about."""

    name = Message("Person")
    icon = "user"
    table, record = "people", "person"
    not_listed = NOT_LISTED
    personal = True
    live_default = ("me", Message("Whoever is filling it in"))
    extracted_as = "person"

    type: str = "person"
    subject: Annotated[
        bool,
        Control(
            "switch",
            Message("The submission is about this person"),
            Message("If this person can sign in, they can read the whole submission."),
        ),
    ] = False

    def live_value(self, now: dt.datetime, me: Mapping[str, str]) -> str | None:
        return me.get("person")
