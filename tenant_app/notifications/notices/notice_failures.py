"""Chooses which of a submission's failing answers a notice lists, in the app and in mail.

In an unfinished checklist a failure can be taken back as a typo for a short while. Alerts ignore it until
that window has passed.
"""

import datetime as dt
from collections.abc import Collection

from flask_babel import ngettext

from tenant_app.core import language
from tenant_app.core.db.database import now
from tenant_app.notifications.notices.models import Kind, Notice
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions import submission_rights
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.reading import failure_reports
from tenant_app.submissions.reading.failure_reports import FailureReport
from tenant_app.submissions.writing.failure_log import TYPO_WINDOW

MAX_SUMMARY_LINES = 3
_ONE_REQUEST = dt.timedelta(seconds=30)
"""A notice and a failure that were created this close together are taken to come from one request."""


def typo_cutoff(stood: Failure | None) -> dt.datetime:
    """Return the time up to which an unfinished checklist's answers can no longer be taken back as typos."""
    by_the_clock = now() - TYPO_WINDOW
    return max(by_the_clock, stood.created_at) if stood else by_the_clock


def past_typo_window(submission: Submission, stood: Failure | None) -> list[Failure]:
    """Return the failures that can no longer be taken back as typos. `stood` is known to be one of them."""
    until = typo_cutoff(stood)
    return [
        failure
        for failure in submission.failure_rows
        if submission.submitted_at or failure.created_at <= until
    ]


def reports(notice: Notice, withheld: Collection[str]) -> list[FailureReport]:
    """Describe the failures that a notice is about, without those of the `withheld` questions."""
    if not (submission := notice.submission):
        return []
    own = next((failure for failure in submission.failure_rows if failure.id == notice.failure_id), None)
    if notice.kind is Kind.FAILURE:
        listed = [own] if own else _raised_with(notice, submission)
    elif notice.kind is Kind.ALERT:
        listed = [
            failure
            for failure in past_typo_window(submission, own)
            if failure.created_at <= notice.created_at
        ]
    else:
        listed = [failure for failure in submission.failure_rows if not failure.corrected_at]
    return [
        failure_reports.describe(failure, language.preferred(), withheld)
        for failure in listed
        if failure.key not in withheld
    ]


def _raised_with(notice: Notice, submission: Submission) -> list[Failure]:
    """Return the failures of the submit or the correction that made this notice, and not those of others."""
    raised = [
        failure
        for failure in submission.failure_rows
        if dt.timedelta() <= notice.created_at - failure.created_at < _ONE_REQUEST
        and failure.by_id == notice.named_id
    ]
    # A notice from an earlier release names nobody.
    return raised or submission.failure_rows


def summary_lines(access: Access, notice: Notice, *, for_mail: bool = False) -> list[str]:
    """Return a line for each of the first few failures behind an alert or a failure notice.

    The notices page and the digest show these. `for_mail` leaves out personal answers, and all answers to a
    form that only some may read.
    """
    submission = notice.submission
    if not submission or notice.kind not in (Kind.FAILURE, Kind.ALERT):
        return []
    if for_mail and submission.form.read_audience:
        return []
    withheld = {
        *submission_rights.withheld_keys(access, submission),
        *(submission.form.personal_keys if for_mail else ()),
    }
    lines = [f"{report.label}: {report.text}" for report in reports(notice, withheld)]
    if (more := len(lines) - MAX_SUMMARY_LINES) > 0:
        lines[MAX_SUMMARY_LINES:] = [ngettext("%(num)d more failure", "%(num)d more failures", more)]
    return lines
