"""Makes up plausible answers to a form, for the demo's submissions."""

import datetime as dt
import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tenant_app.definition import follow_ups
from tenant_app.definition.answer_validation import Questionnaire
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.fields.choices import Rating
from tenant_app.definition.fields.failable import FailableQuestion
from tenant_app.definition.fields.numeric import EnteredNumberQuestion, Range
from tenant_app.definition.fields.table import Table

_WORDS = {
    "food": ("Chicken stock", "Black beans", "Rice", "Tomato soup", "Braised pork"),
    "item": ("Romaine", "Salmon", "Whole milk", "Chicken thighs"),
    "amount": ("2 lb", "1 pan", "6 portions"),
    "supplier": ("Valley Produce", "Harbor Fish", "Northside Dairy"),
}
_TOO_WARM = (
    "The door was ajar. Shut it, and it was back in range after 20 minutes.",
    "Moved the food to another cooler and called for service.",
)
_TOO_COOL = ("Reheated it to 165 °F and turned the well up.",)
_PUT_RIGHT = ("Put it right before service.", "Told the manager, and did it again.")


@dataclass(frozen=True)
class AnswerGenerator:
    """Generates answers that a form accepts, as if it were filled in at the time `at`."""

    dice: random.Random
    at: dt.datetime
    failing: float = 0
    """The chance that a check or a reading fails."""
    by_type: Mapping[str, Any] = field(default_factory=dict)
    """Fixed answers for the field types that cannot be made up, such as `person`."""

    def answers(self, questionnaire: Questionnaire, **given: Any) -> dict[str, Any]:
        """Return the given answers, and one for each shown question that is required or can fail."""
        answers, questions = dict(given), questionnaire.definition.questions
        for key, question in questions.items():
            is_wanted = (question.required or question.failure()) and not isinstance(question, Calculated)
            if key in answers or not is_wanted or key in questionnaire.logic.run(answers).hidden:
                continue
            source = follow_ups.source_of(key)
            answers[key] = self._answer_to(question) if source == key else self._note(questions[source])
        return questionnaire.logic.run(answers).answers

    def _answer_to(self, question: Question) -> Any:
        needs_photo = isinstance(question, FailableQuestion) and "photo" in question.consequences
        fails = self.dice.random() < self.failing and not needs_photo
        if isinstance(question, Table):
            return [{column.key: self._answer_to(column) for column in question.columns} for _ in range(2)]
        if isinstance(question, EnteredNumberQuestion):
            return self._reading(question.passing or Range(), fails)
        if isinstance(question, Rating):
            return question.max - self.dice.choice((0, 0, 1, 1, 2))
        fixed = {
            "check": "fail" if fails else "pass",
            "boolean": False,
            "consent": True,
            "date": f"{self.at:%Y-%m-%d}",
            "time": f"{self.at:%H:%M}",
            "datetime": f"{self.at:%Y-%m-%dT%H:%M}",
            "email": "guest@example.com",
            "phone": "+14155550134",
            **self.by_type,
        }
        if question.type in fixed:
            return fixed[question.type]
        if choices := list(question.choices(())):
            return [choices[0]] if question.multiple else self.dice.choice(choices)
        return self.dice.choice(_WORDS.get(question.key, ("Sample answer",)))

    def _reading(self, passing: Range, fails: bool) -> float:
        """Return a number a little outside the passing range if it `fails`, and otherwise inside it."""
        step = self.dice.randint(2, 7)
        if passing.min is not None:
            return (
                passing.min - step
                if fails
                else passing.min + min(2 * step, (passing.max or 999) - passing.min)
            )
        if passing.max is not None:
            return passing.max + step if fails else passing.max - step + 1
        return step

    def _note(self, failed: Question) -> str:
        """Return the note that a cook might write about this failed question."""
        columns = failed.columns if isinstance(failed, Table) else [failed]
        limits = [
            column.passing
            for column in columns
            if isinstance(column, EnteredNumberQuestion) and column.degrees and column.passing
        ]
        if not limits or (limits[0].min is not None and limits[0].max is not None):
            return self.dice.choice(_PUT_RIGHT)
        return self.dice.choice(_TOO_WARM if limits[0].min is None else _TOO_COOL)
