"""Provide the questions that a testimonial form starts with, and pick out the answers that make its quote."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from tenant_app.definition.fields import Question
from tenant_app.definition.fields.text_inputs import Email

QuestionSetting = Literal["optional", "required", "off"]

_GUIDED = {
    "brought": ("What brought you to {}?", "¿Qué te trajo a {}?"),
    "went": ("How was your experience with {}?", "¿Cómo fue tu experiencia con {}?"),
    "stood_out": ("What stood out about {}?", "¿Qué fue lo que más te llamó la atención de {}?"),
}
_ABOUT_THE_GUEST: dict[str, tuple[str, str, dict[str, Any]]] = {
    "rating": ("Your rating", "Tu calificación", {"type": "rating", "filterable": True}),
    "name": (
        "Who are you? Your name",
        "¿Quién eres? Tu nombre",
        {"type": "text", "pii": True, "max_length": 120},
    ),
    "job_title": ("Your job title", "Tu puesto", {"type": "text", "pii": True, "max_length": 120}),
    "company": ("Your company", "Tu empresa", {"type": "text", "pii": True, "max_length": 120}),
    "email": (
        "Your e-mail, which is never shown",
        "Tu correo, que nunca se muestra",
        {"type": "email", "pii": True},
    ),
    "photo": ("A photo", "Una foto", {"type": "image", "pii": True, "max": 1}),
}
_USUAL_SETTINGS: dict[str, QuestionSetting] = {"name": "required", "job_title": "off"}


def fields(about: str, wishes: Mapping[str, QuestionSetting]) -> Iterator[dict[str, Any]]:
    """Yield the JSON of a new testimonial form's fields. `about` is the restaurant or the product.

    `wishes` makes each question about the guest optional, required or off. By default the name is
    required, the job title is off, and the others are optional.
    """
    for key, (english, spanish) in _GUIDED.items():
        label = {"en": english.format(about), "es": spanish.format(about)}
        yield {"key": key, "type": "textarea", "label": label, "required": key == "went", "pii": True}
    for key, (english, spanish, settings) in _ABOUT_THE_GUEST.items():
        if (wish := wishes.get(key, _USUAL_SETTINGS.get(key, "optional"))) != "off":
            yield {
                "key": key,
                "label": {"en": english, "es": spanish},
                "required": wish == "required",
                **settings,
            }


def answers_of_type(
    questions: Mapping[str, Question], answers: Mapping[str, Any], kind: str
) -> list[tuple[Question, Any]]:
    """Return the answered questions of one type or its subclasses, with their answers, in the form's order.

    A question that only some roles may read is left out, since a quote is public. An e-mail address, which is
    never shown, is the exception.
    """
    return [
        (question, answers[key])
        for key, question in questions.items()
        if question.is_one_of([kind])
        and key in answers
        and (isinstance(question, Email) or not question.read)
    ]
