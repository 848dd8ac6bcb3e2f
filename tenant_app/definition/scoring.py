"""Work out a submission's score from the checks and readings that passed, and whether it is a pass."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from tenant_app.definition.answer_validation import Questionnaire
from tenant_app.definition.fields.failable import FailableQuestion
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition


class Score(NamedTuple):
    """Holds a submission's percentage, and whether the submission passed as a whole."""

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


def scored_questions(definition: Definition) -> dict[str, FailableQuestion]:
    """Return the questions that count in the score, by key. A form that is not scored has none."""
    questions = definition.questions.items() if definition.scored else ()
    return {
        key: question
        for key, question in questions
        if isinstance(question, FailableQuestion) and question.failure()
    }


def percent(questionnaire: Questionnaire, answers: Mapping[str, Any]) -> float | None:
    """Return the points that passed as a percentage of those that applied, or None if none applied."""
    items = scored_questions(questionnaire.definition)
    applied = [
        question for key, question in items.items() if key in answers and question.applies(answers[key])
    ]
    if not (possible := sum(question.weight for question in applied)):
        return None
    failed = questionnaire.logic.failed(answers)
    # Rounded down, so that a score which reads as the pass mark has reached it.
    return 1000 * sum(question.weight for question in applied if question.key not in failed) // possible / 10


def judge_score(definition: Definition, score: float, failed: Collection[str]) -> Score:
    """Judge a score. It passes if it reaches the pass mark and no critical question failed."""
    critical = [
        key for key, question in scored_questions(definition).items() if question.critical and key in failed
    ]
    return Score(score, not critical and score >= (definition.pass_mark or 0), critical)
