"""Make up answers for a form's preview, by asking each question's class for one."""

import base64
import functools
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from PIL import Image, ImageDraw

from tenant_app.core import images, language
from tenant_app.core.db.database import now
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.lookups import Lookup
from tenant_app.definition.fields.uploads import Uploads
from tenant_app.definition.messages import Message
from tenant_app.directory import lookups
from tenant_app.filling.form_page import FormPage
from tenant_app.organizations.tenants.access import Access

_FILE_NAME = Message("Example")


@dataclass(frozen=True)
class SampleAnswers:
    """A page with sample answers, and what the server could not put in its inputs."""

    sheet: FormPage
    files: dict[str, dict[str, str]] = field(default_factory=dict)
    """By key, the `name`, `type` and base64 `content` of a file for the page's script to attach."""
    unanswered: list[Question] = field(default_factory=list)
    """The questions in view for which there is no sample, such as a choice from an empty directory."""


def fill(access: Access, sheet: FormPage) -> SampleAnswers:
    """Answer each question that has no starting answer. Hidden ones are answered too, ready to be shown."""
    languages, closed = language.preferred(), sheet.closed
    questions = {
        key: question
        for key, question in sheet.questionnaire.definition.questions.items()
        if key not in closed and key not in sheet.typed and not question.is_calculated
    }
    samples = {key: _sample(access, question) for key, question in questions.items()}
    answers = {key: answer for key, answer in samples.items() if answer is not None}
    sheet = sheet.holding(answers, {}, languages)
    hidden, files, unanswered = sheet.outcome(languages).hidden, {}, []
    for key, question in questions.items():
        if key in answers or key in hidden:
            continue
        if isinstance(question, Uploads) and (file_format := question.sample_format):
            files[key] = {
                "name": f"{_FILE_NAME}.{file_format}",
                "type": question.media_types[question.types.index(file_format)],
                "content": _picture(file_format),
            }
        else:
            unanswered.append(question)
    return SampleAnswers(sheet, files, unanswered)


def _sample(access: Access, question: Question) -> Any:
    if isinstance(question, Lookup):
        return question.sample_among(lookups.offered(access, question))
    return question.sample(now().astimezone(ZoneInfo(access.workspace.time_zone)))


@functools.cache
def _picture(file_format: str) -> str:
    """Return a drawing of a plate, as a file in base64."""
    picture = Image.new("RGB", (320, 240), "#d9cbb3")
    pen = ImageDraw.Draw(picture)
    pen.circle((160, 120), 96, fill="white")
    pen.circle((160, 120), 64, outline="#d9cbb3", width=3)
    return base64.b64encode(images.encode(picture, file_format.upper())).decode()
