"""Decide whether answers that were just submitted or changed need a manager's review.

No other module does.
"""

import enum
from collections.abc import Collection

from tenant_app.definition import section_order
from tenant_app.submissions.models import Review, Submission


class ReviewTrigger(enum.Enum):
    """What has just happened to a submission that may call for a review."""

    SUBMITTED = enum.auto()
    """A whole form, or one section, was sent."""
    REFUSED = enum.auto()
    """Someone refused to fill in their section."""
    CORRECTED = enum.auto()
    """A reviewer changed answers."""
    ADDED_TO = enum.auto()
    """A colleague's answers reached a shared checklist after its submit."""
    PROFILE_UPDATED = enum.auto()


def needs_review(
    submission: Submission, occasion: ReviewTrigger, keys: Collection[str], section: str | None = None
) -> bool:
    """Return whether the submission, or with `section` that section, is to be reviewed.

    `keys` are those of the answers that were sent or changed.
    """
    definition = submission.questionnaire.definition
    review = submission.stages[section].review if section else submission.review
    if submission.tested_as:
        return False
    if occasion in (ReviewTrigger.SUBMITTED, ReviewTrigger.REFUSED):
        always = section_order.needs_review(definition, section) if section else definition.review
        is_due = always or (occasion is ReviewTrigger.SUBMITTED and review is Review.CHANGES_REQUESTED)
    elif occasion is ReviewTrigger.PROFILE_UPDATED:
        is_due = definition.review or review not in (None, Review.APPROVED)
    elif occasion is ReviewTrigger.ADDED_TO:
        is_due = review is Review.APPROVED  # What was approved is no longer what it says.
    elif review is Review.CHANGES_REQUESTED:
        return False  # It is with its author, and comes back to review by itself.
    else:
        is_due = False
    return is_due or has_reviewed_answer(submission, keys)


def has_reviewed_answer(submission: Submission, keys: Collection[str]) -> bool:
    """Return whether any of these questions is answered, and is set to send the submission to review."""
    questions = submission.questionnaire.definition.questions
    return any(questions[key].review for key in submission.answers.keys() & keys)


def apply(
    submission: Submission, occasion: ReviewTrigger, keys: Collection[str], section: str | None = None
) -> bool:
    """Put the submission, or its section, up for review if it needs that. Returns whether it did."""
    if is_needed := needs_review(submission, occasion, keys, section):
        (submission.stages[section] if section else submission).review = Review.PENDING
    elif section and occasion is not ReviewTrigger.CORRECTED:
        submission.stages[section].review = None
    return is_needed
