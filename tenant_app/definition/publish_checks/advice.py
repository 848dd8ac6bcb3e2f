"""Suggest improvements to a form in the builder. None of this advice stops it from being published."""

import re
from collections.abc import Iterator

from tenant_app.definition.fields import Field, Question
from tenant_app.definition.fields.dates_and_times import Date
from tenant_app.definition.fields.text_inputs import LongText, TextQuestion
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import texts_by_language

CROWDED_PAGE = 30
"""The most questions on one page before we suggest splitting it."""

# English and Spanish words that suggest personal data in a label, such as "Date of birth" or "Testigos".
_PERSONAL_WORDS = re.compile(
    r"\b(name|address|birth\w*|ssn|social security|injur\w+|medical|symptoms?|witness\w*"
    r"|nombres?|apellidos?|direcci[oó]n|domicilio|nacimiento|seguro social"
    r"|lesi[oó]n\w*|s[ií]ntomas?|testigos?)\b",
    re.IGNORECASE,
)


def about_form(definition: Definition) -> Iterator[Message]:
    """Yield advice on the form as a whole."""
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
    """Return whether an unmarked question should probably be personal data, going by its type or label."""
    if not isinstance(field, Question) or field.pii:
        return False
    has_personal_label = any(
        _PERSONAL_WORDS.search(words) for words in texts_by_language(field.label).values()
    )
    return field.personal or (isinstance(field, TextQuestion | Date) and has_personal_label)
