"""A form as it stands on someone's screen."""

import uuid
from collections.abc import Set
from dataclasses import dataclass, field, replace
from typing import Any, Self

from werkzeug.datastructures import MultiDict

from tenant_app.core.refusals import Refusal
from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.logic import Outcome
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms import versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.forms.policy import Rights
from tenant_app.submissions import rights as rights_of
from tenant_app.submissions import writing
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Filler


def new_key() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class Sheet:
    questionnaire: Questionnaire
    rights: Rights
    version: int | None = None
    key: str = field(default_factory=new_key)
    """Sent with every save and submit, so that they all reach one submission."""
    typed: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, Message] = field(default_factory=dict)
    """By field key. One under any other name is about the whole submission."""
    draft: Submission | None = None
    sent_before: bool = False

    @classmethod
    def of(cls, filler: Filler, form: Form, version: FormVersion) -> Self:
        questionnaire = versions.questionnaire(version.id)
        return cls(
            questionnaire, rights_of.for_filling(filler, form, questionnaire.definition), version.number
        )

    @property
    def closed(self) -> Set[str]:
        """The fields that this person is not shown."""
        questions = self.questionnaire.definition.questions
        calculated = {key for key, question in questions.items() if isinstance(question, Calculated)}
        return self.rights.unwritable | (self.rights.unreadable & calculated)

    def outcome(self, languages: Languages) -> Outcome:
        return self.questionnaire.logic.run(self.questionnaire.read(self.typed, languages).answers)

    def with_defaults(self, access: Filler, languages: Languages) -> Self:
        values = writing.defaults(access, self.questionnaire.definition, self.rights.unwritable)
        return self._showing(self.questionnaire.read(values, languages).answers, languages)

    def resuming(self, draft: Submission, languages: Languages) -> Self:
        typed = self._showing(draft.answers, languages).typed | draft.unread
        return replace(self, key=draft.idempotency_key, typed=typed, draft=draft)

    def as_posted(self, posted: MultiDict[str, str]) -> Self:
        """With a value for every open question, since a browser leaves out the boxes that are not ticked."""
        inputs, closed = posted.to_dict(flat=False), self.closed
        questions = self.questionnaire.definition.questions.items()
        typed = {key: one.from_inputs(f"answer.{key}", inputs) for key, one in questions if key not in closed}
        return replace(self, key=posted.get("key", ""), typed=typed)

    def refused(self, refusal: Refusal) -> Self:
        errors = {path.removeprefix("values."): messages[0] for path, messages in refusal.errors.items()}
        return replace(self, errors=errors or {"": refusal.message})

    def _showing(self, answers: dict[str, Any], languages: Languages) -> Self:
        questions = self.questionnaire.definition.questions
        return replace(
            self, typed={key: questions[key].typed(one, languages) for key, one in answers.items()}
        )
