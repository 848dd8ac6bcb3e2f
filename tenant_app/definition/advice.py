"""What would make a form better. None of it stops publishing."""

import re
from collections.abc import Iterator

from tenant_app.definition.fields import Field, Question
from tenant_app.definition.fields.moments import Date
from tenant_app.definition.fields.words import LongText, Words
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import variants

CROWDED_PAGE = 30

_PERSONAL_WORDS = re.compile(
    r"\b(name|address|birth\w*|ssn|social security|injur\w+|medical|symptoms?|witness\w*"
    r"|nombres?|apellidos?|direcci[oó]n|domicilio|nacimiento|seguro social"
    r"|lesi[oó]n\w*|s[ií]ntomas?|testigos?)\b",
    re.IGNORECASE,
)


def about_form(definition: Definition) -> Iterator[Message]:
    pages = (
        [fields for _, fields in definition.sections] if definition.layout == "steps" else [definition.fields]
    )
    if any(sum(isinstance(field, Question) for field in page) > CROWDED_PAGE for page in pages):
        yield Message(
            "More than %(limit)s questions are on one page. Add sections and show them as steps.",
            limit=CROWDED_PAGE,
        )
    questions = definition.questions.values()
    if questions and all(isinstance(question, LongText) for question in questions):
        yield Message("Every question is long text. Choices and checks are quicker to answer and to compare.")


def looks_personal(field: Field) -> bool:
    """Whether a question that is not marked as personal data probably should be, by its type or its label."""
    if not isinstance(field, Question) or field.pii:
        return False
    worded_so = any(_PERSONAL_WORDS.search(words) for words in variants(field.label).values())
    return field.personal or (isinstance(field, Words | Date) and worded_so)
