"""A scored form's result."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.fields.fallible import Fallible
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition


class Score(NamedTuple):
    percent: float
    passed: bool
    critical: list[str]
    """The keys of the critical questions that failed."""

    @property
    def message(self) -> Message:
        percent = f"{math.floor(self.percent)}%"
        if self.critical:
            return Message("%(score)s, with a critical failure", score=percent)
        return (
            Message("%(score)s", score=percent)
            if self.passed
            else Message("%(score)s, too low", score=percent)
        )


def counted(definition: Definition) -> dict[str, Fallible]:
    questions = definition.questions.items() if definition.scored else ()
    return {key: one for key, one in questions if isinstance(one, Fallible) and one.failure()}


def percent(questionnaire: Questionnaire, answers: Mapping[str, Any]) -> float | None:
    """The points passed, out of those that applied. With none that applied, there is no score."""
    items = counted(questionnaire.definition)
    applied = [one for key, one in items.items() if key in answers and one.applies(answers[key])]
    if not (possible := sum(one.weight for one in applied)):
        return None
    failed = questionnaire.logic.failed(answers)
    # Rounded down, so that a score which reads as the pass mark has reached it.
    return 1000 * sum(one.weight for one in applied if one.key not in failed) // possible / 10


def verdict(definition: Definition, score: float, failed: Collection[str]) -> Score:
    critical = [key for key, one in counted(definition).items() if one.critical and key in failed]
    return Score(score, not critical and score >= (definition.pass_mark or 0), critical)
