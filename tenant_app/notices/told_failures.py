"""Chooses the failures that a notice tells of."""

import datetime as dt
from collections.abc import Collection

from tenant_app.core import language
from tenant_app.core.database import now
from tenant_app.notices.models import Kind, Notice
from tenant_app.submissions import failure_reports
from tenant_app.submissions.failure_reports import Report
from tenant_app.submissions.failures import TYPO_WINDOW
from tenant_app.submissions.models import Failure, Submission


def settled_until(stood: Failure | None) -> dt.datetime:
    """Return the time up to which an unfinished checklist's answers can no longer be taken back as typos."""
    by_the_clock = now() - TYPO_WINDOW
    return max(by_the_clock, stood.created_at) if stood else by_the_clock


def settled(submission: Submission, stood: Failure | None) -> list[Failure]:
    """Return the failures that can no longer be taken back. `stood` is known to be one of them."""
    until = settled_until(stood)
    return [
        failure
        for failure in submission.failure_rows
        if submission.submitted_at or failure.created_at <= until
    ]


def reports(notice: Notice, withheld: Collection[str]) -> list[Report]:
    """Describe the failures that a notice is about, without those of the `withheld` questions."""
    if not (submission := notice.submission):
        return []
    own = next((failure for failure in submission.failure_rows if failure.id == notice.failure_id), None)
    if notice.kind is Kind.FAILURE and own:
        told_of = [own]
    elif notice.kind in (Kind.FAILURE, Kind.ALERT):
        told_of = settled(submission, own)
    else:
        told_of = [failure for failure in submission.failure_rows if not failure.corrected_at]
    return [
        failure_reports.describe(failure, language.wanted(), withheld)
        for failure in told_of
        if failure.key not in withheld
    ]
