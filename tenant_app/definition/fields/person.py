"""An answer that names someone in the workspace's list of people."""

import datetime as dt
import uuid
from collections.abc import Mapping
from typing import Annotated, Any

from tenant_app.definition.controls import Control
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.base import PRESENCE, IndexValue, Question, register
from tenant_app.definition.fields.choices import Pick
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages

NOT_LISTED = Message("Choose someone from the list.")


@register
class PersonField(Question):
    """The answer is `{"id"}`. Whoever stores it checks the id, and adds the `name` as it was then."""

    name = Message("Person")
    icon = "user"
    group = Pick.group
    widget = "fields/_person.html"
    operators = PRESENCE
    personal = True
    live_default = ("me", Message("Whoever is filling it in"))
    type: str = "person"
    subject: Annotated[
        bool,
        Control(
            "switch",
            Message("The submission is about this person"),
            Message("If they can sign in, they can read all of it."),
        ),
    ] = False

    def parse(self, raw: Any, languages: Languages) -> dict[str, str]:
        try:
            return {"id": str(uuid.UUID(raw["id"] if isinstance(raw, dict) else raw))}
        except (KeyError, TypeError, ValueError, AttributeError):
            raise Unreadable(NOT_LISTED) from None

    def typed(self, answer: dict[str, str], languages: Languages) -> str:
        return answer["id"]

    def display(self, answer: dict[str, str], languages: Languages) -> str:
        return answer.get("name", answer["id"])

    def live_value(self, now: dt.datetime, me: Mapping[str, str]) -> str | None:
        return me.get("person")

    def index_values(self, answer: dict[str, str]) -> list[IndexValue]:
        return [answer["id"]]
