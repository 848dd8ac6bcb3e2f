"""A scored form's result."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from tenant_app.definition.answers import Questionnaire
from tenant_app.definition.fields.fallible import Fallible
from tenant_app.definition.schema import Definition


class Score(NamedTuple):
    percent: float
    passed: bool
    critical: list[str]
    """The keys of the critical questions that failed."""


def counted(definition: Definition) -> dict[str, Fallible]:
    questions = definition.questions.items() if definition.scored else ()
    return {key: one for key, one in questions if isinstance(one, Fallible) and one.failure()}


def of(questionnaire: Questionnaire, answers: Mapping[str, Any]) -> Score | None:
    """The points passed, out of those that applied. With none that applied, there is no score."""
    definition, failed = questionnaire.definition, questionnaire.logic.failed(answers)
    applied = [
        one for key, one in counted(definition).items() if key in answers and one.applies(answers[key])
    ]
    critical = [one.key for one in applied if one.critical and one.key in failed]
    if not (possible := sum(one.weight for one in applied)):
        return Score(0, False, critical) if critical else None
    # Rounded down, so that a score which reads as the pass mark has reached it.
    percent = 1000 * sum(one.weight for one in applied if one.key not in failed) // possible / 10
    return Score(percent, not critical and percent >= (definition.pass_mark or 0), critical)
