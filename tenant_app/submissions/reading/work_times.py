"""Tell when work was done apart from when it reached the server, which is later if the device was offline.

A record's time is the first of these.
"""

import datetime as dt
from dataclasses import dataclass
from typing import Self

import sqlalchemy as sa
from flask_babel import gettext

from tenant_app.core import formats
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.submissions.models import LONGEST_WAIT, SENT_LATER, Act, HistoryRecord, Signature, Submission

_OFFSET = sa.func.coalesce(Submission.clock_offset, 0) * sa.literal(dt.timedelta(seconds=1), sa.Interval)
_WAITED = Submission.submitted_at - Submission.device_time + _OFFSET
IS_SENT_LATER = sa.and_(_WAITED > SENT_LATER, _WAITED < LONGEST_WAIT)
"""The same as `Timing.is_sent_later`, for a submission."""

_ONE_REQUEST = dt.timedelta(seconds=30)


@dataclass(frozen=True)
class Timing:
    """When a submission, a signature or a history entry was done, and when it arrived."""

    workspace: Workspace
    done_at: dt.datetime
    arrived_at: dt.datetime

    @classmethod
    def of_submission(cls, submission: Submission) -> Self:
        """Return a submission's times. One that nobody has submitted has the time of its last change."""
        if not submission.submitted_at:
            return cls(submission.workspace, submission.updated_at, submission.updated_at)
        return cls(submission.workspace, submission.done_at, submission.submitted_at)

    @classmethod
    def of_signature(cls, submission: Submission, signature: Signature) -> Self:
        done_at = signature.signed_at or _done_if_with_submit(submission, signature.created_at)
        return cls(submission.workspace, done_at, signature.created_at)

    @classmethod
    def of_entry(cls, submission: Submission, entry: HistoryRecord) -> Self:
        done_at = entry.done_at
        if not done_at and entry.act is Act.SENT:
            done_at = _done_if_with_submit(submission, entry.created_at)
        return cls(submission.workspace, done_at or entry.created_at, entry.created_at)

    @property
    def is_sent_later(self) -> bool:
        return self.arrived_at - self.done_at > SENT_LATER

    @property
    def done(self) -> str:
        """When it was done, on the clock of the place where it was."""
        return formats.moment(self.workspace.local(self.done_at))

    @property
    def arrival(self) -> str:
        """The lesser line that goes under `done`. It is empty unless the work was sent later."""
        if not self.is_sent_later:
            return ""
        arrived = formats.moment(self.workspace.local(self.arrived_at))
        return str(gettext("Sent later: arrived %(moment)s", moment=arrived))


def _done_if_with_submit(submission: Submission, stored_at: dt.datetime) -> dt.datetime:
    """Date a row that has no time of its own. It shares the submission's, if the submit itself stored it."""
    submitted_at = submission.submitted_at
    is_same_request = submitted_at is not None and submitted_at <= stored_at <= submitted_at + _ONE_REQUEST
    return submission.done_at if is_same_request else stored_at
