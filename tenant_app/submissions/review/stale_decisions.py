"""Define the refusal of a decision whose maker has not seen what happened just before it.

A page or an API call says with `seen_until` how recent its knowledge is. Reviews, corrective actions, shift
claims and testimonials each look for what is newer, under their lock, and raise `StaleDecision` with it.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import pydantic

from tenant_app.core import formats
from tenant_app.core.refusals import Conflict
from tenant_app.definition.messages import Message
from tenant_app.organizations.accounts.models import User
from tenant_app.submissions.reading.timeline import AnswerDifference

SeenUntil = Annotated[
    Annotated[pydantic.AwareDatetime, pydantic.Strict(False)] | None,
    pydantic.Field(description="When you last read it. 409 if it has been decided on or changed since."),
]
"""The type of `seen_until` in an API request."""


@dataclass(frozen=True)
class Happening:
    """One thing that someone did: who and what, when on the location's clock, and why."""

    sentence: Message
    at: dt.datetime
    note: str = ""
    section: str = ""
    differences: Sequence[AnswerDifference] = ()

    @property
    def summary(self) -> str:
        """One line, without the note."""
        return " · ".join(filter(None, [str(self.sentence), self.section, formats.moment(self.at)]))


def by_user(sentence: Message, user: User | None) -> Message:
    """Put the user's name into a sentence such as "Approved by %(name)s"."""
    return Message(sentence.template, name=user.display_name if user else "—")


class StaleDecision(Conflict):
    """Someone decided on the record, or changed it, after the caller read it.

    `is_same` says that they did the very thing that the caller wants, and `is_final` that the caller can no
    longer overrule them.
    """

    code = "STALE_REVIEW"
    message = Message("This has been changed since you opened it. Read it again first.")

    def __init__(
        self, title: str, happenings: Sequence[Happening], *, is_same: bool = False, is_final: bool = False
    ) -> None:
        self.title, self.happenings, self.is_same, self.is_final = title, happenings, is_same, is_final
        lines = (": ".join(filter(None, [happening.summary, happening.note])) for happening in happenings)
        # The line is a value and not the template, since a note may hold a percent sign.
        super().__init__(
            errors={"seen_until": [Message("Since then: %(what)s", what=line) for line in lines]}
        )
