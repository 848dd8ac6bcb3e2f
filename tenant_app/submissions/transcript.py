"""A submission as people read it. Pages and PDFs both draw these lines."""

from dataclasses import dataclass
from typing import Literal

from flask_babel import gettext

from tenant_app.core import formats
from tenant_app.definition.fields import Field, Question
from tenant_app.definition.fields.layout import Heading
from tenant_app.definition.text import Languages, pick
from tenant_app.submissions.models import Submission

Kind = Literal["heading", "note", "answered", "unanswered", "erased"]


@dataclass(frozen=True)
class Line:
    kind: Kind
    label: str
    text: str = ""
    failed: bool = False


def lines(submission: Submission, languages: Languages) -> list[Line]:
    """In the words of the version that was filled, without the fields that its author never saw."""
    questionnaire = submission.questionnaire
    # An erased answer may be what showed a field, so a field with an answer counts as seen.
    hidden = questionnaire.logic.hidden(submission.answers) - {*submission.answers, *submission.erased_keys}
    fields = questionnaire.definition.fields
    return [_line(submission, field, languages) for field in fields if field.key not in hidden]


def _line(submission: Submission, field: Field, languages: Languages) -> Line:
    label = pick(field.label, languages)
    if not isinstance(field, Question):
        return Line("heading" if isinstance(field, Heading) else "note", label)
    if field.key not in submission.answers:
        if field.key in submission.erased_keys:
            return Line("erased", label, gettext("Erased after the retention period"))
        return Line("unanswered", label, gettext("Not answered"))
    text = field.display(submission.answers[field.key], languages)
    return Line("answered", label, text, failed=field.key in submission.failed_keys)


def facts(submission: Submission) -> list[tuple[str, str]]:
    """Who, where and when, in the time of the place where it was filled."""
    workspace, at = submission.workspace, submission.submitted_at
    known = [(gettext("By"), submission.author.display_name), (gettext("Where"), workspace.name)]
    if at:
        known += [
            (gettext("Submitted"), formats.moment(workspace.local(at))),
            (gettext("Business day"), formats.day(workspace.business_day(at))),
        ]
    return known


def highlights(submission: Submission, languages: Languages) -> list[Line]:
    """The few answers that tell one row of a list from the next: failures first, nothing personal."""
    questions = submission.questionnaire.definition.questions
    keys = [
        key for key in questions if key in submission.answers and key not in submission.form.personal_keys
    ]
    keys.sort(key=lambda key: key not in submission.failed_keys)
    return [_line(submission, questions[key], languages) for key in keys[:2]]
