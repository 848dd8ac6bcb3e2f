"""Implements the released ways to open actions and to post notices by a question's key."""

from collections.abc import Set

from tenant_app.definition.fields.failable import FailableQuestion
from tenant_app.operations.actions import action_triggers, listeners
from tenant_app.submissions.models import Failure, Submission


def _standing(submission: Submission, keys: Set[str]) -> list[Failure]:
    return [one for one in submission.failure_rows if one.key in keys and not one.corrected_at]


def open_for(submission: Submission, question: FailableQuestion) -> None:
    """Open an action for each of the question's failures that has not been corrected."""
    for failure in _standing(submission, {question.key}):
        action_triggers.open_for(submission, failure)


def follow_failures(submission: Submission, keys: Set[str]) -> None:
    """Open the actions and post the notices of these questions' failures."""
    failures = _standing(submission, keys)
    listeners.open_actions(submission, failures)
    listeners.post_notices(submission, failures)
