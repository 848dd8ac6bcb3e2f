"""Anonymize or delete chosen submissions for good when an admin asks, and release their legal holds."""

import uuid
from collections.abc import Collection, Sequence
from typing import Literal

from tenant_app.audit.erasure import Reason
from tenant_app.core.database import db
from tenant_app.core.refusals import Forbidden, NotFound
from tenant_app.definition.messages import Message
from tenant_app.review.bulk import check_count
from tenant_app.submissions import erasing, finding, holds, rights
from tenant_app.submissions.models import Submission
from tenant_app.tenants.access import Access

Step = Literal["anonymize", "delete"]


def chosen(access: Access, ids: Collection[uuid.UUID]) -> Sequence[Submission]:
    """Lock and return these submissions, from the trash too. Raise `NotFound` if the user cannot see one.

    Raise `Forbidden` if one is about the user, since nobody erases or holds what another wrote about them.
    """
    check_count(ids)
    holds.take_turn()
    submissions = erasing.locked(Submission.id.in_(ids), finding.results(access))
    if len(submissions) < len({*ids}):
        raise NotFound
    if any(rights.is_about(access, submission) for submission in submissions):
        raise Forbidden(Message("Another admin must do this, since it is about you."))
    return submissions


def take(submissions: Sequence[Submission], step: Step) -> set[uuid.UUID]:
    """Anonymize or delete submissions from `lock_submissions`. Return the ids of those that a hold kept."""
    held = holds.among([submission.id for submission in submissions])
    not_held = [submission for submission in submissions if submission.id not in held]
    if step == "delete":
        erasing.delete(not_held)
    else:
        erasing.anonymize(not_held, Reason.REQUEST)
    return held


def take_one(access: Access, submission_id: uuid.UUID, step: Step) -> Submission:
    """Anonymize or delete one submission, and return it. Raise `Held` if it is under a legal hold."""
    submissions = chosen(access, [submission_id])
    if take(submissions, step):
        raise holds.Held
    return submissions[0]


def release(access: Access, submission_id: uuid.UUID) -> None:
    """Release the submission's own legal hold, if it has one."""
    [submission] = chosen(access, [submission_id])
    if hold := holds.on_submission(submission):
        db.session.delete(hold)
