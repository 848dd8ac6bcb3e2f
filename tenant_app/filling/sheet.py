"""A form as it stands on someone's screen."""

import uuid
from dataclasses import dataclass, field
from typing import Any, Self

from werkzeug.datastructures import MultiDict

from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms import versions
from tenant_app.forms.models import FormVersion
from tenant_app.submissions.models import Submission


def new_key() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class Sheet:
    version: FormVersion
    key: str = field(default_factory=new_key)
    """Sent with every save and submit, so that they all reach one submission."""
    typed: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, Message] = field(default_factory=dict)
    draft: Submission | None = None

    @classmethod
    def resuming(cls, draft: Submission, languages: Languages) -> Self:
        questions = draft.questionnaire.definition.questions
        typed = {key: questions[key].typed(answer, languages) for key, answer in draft.answers.items()}
        return cls(draft.version, draft.idempotency_key, typed | draft.unread, draft=draft)

    @property
    def questionnaire(self) -> Questionnaire:
        return versions.questionnaire(self.version.id)

    def hidden(self, languages: Languages) -> set[str]:
        return self.questionnaire.logic.hidden(self.questionnaire.read(self.typed, languages).answers)


def posted_values(questionnaire: Questionnaire, posted: MultiDict[str, str]) -> dict[str, Any]:
    """A value for every question, since a browser leaves out the boxes that are not ticked."""
    return {
        key: (posted.getlist if question.multiple else posted.get)(f"answer.{key}")
        for key, question in questionnaire.definition.questions.items()
    }
