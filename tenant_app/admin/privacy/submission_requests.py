"""Anonymize or delete chosen submissions for good when an admin asks, and release their legal holds."""

import uuid
from collections.abc import Collection, Sequence
from typing import Literal

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.core.refusals import Forbidden, NotFound
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.audit.log_erasure import ErasureReason
from tenant_app.recordkeeping.audit.models import ChangeLogEntry
from tenant_app.submissions import submission_rights
from tenant_app.submissions.erasure import answer_erasure, legal_holds
from tenant_app.submissions.models import Submission
from tenant_app.submissions.reading import submission_queries
from tenant_app.submissions.review.bulk_review import check_count

EraseMode = Literal["anonymize", "delete"]


def lock_submissions(access: Access, ids: Collection[uuid.UUID]) -> Sequence[Submission]:
    """Lock and return these submissions, from the trash too. Raise `NotFound` if the user cannot see one.

    Raise `Forbidden` if one is about the user, since nobody erases or holds what another wrote about them.
    """
    check_count(ids)
    legal_holds.lock_erasures()
    submissions = answer_erasure.lock_where(
        Submission.id.in_(ids), submission_queries.is_readable_result(access)
    )
    if len(submissions) < len({*ids}):
        raise NotFound
    if any(submission_rights.is_about(access, submission) for submission in submissions):
        raise Forbidden(Message("Another admin must do this, since it is about you."))
    return submissions


def already_deleted(access: Access, ids: Collection[uuid.UUID]) -> set[uuid.UUID]:
    """Return those of the ids whose submissions were deleted for good, waiting for any erasure under way."""
    check_count(ids)
    legal_holds.lock_erasures()
    deletions = sa.select(ChangeLogEntry.row_id).filter_by(table_name="submissions", action="delete")
    here = sa.true() if access.sees_everywhere else ChangeLogEntry.workspace_id == access.workspace.id
    return set(db.session.scalars(deletions.where(ChangeLogEntry.row_id.in_(ids), here)))


def erase(submissions: Sequence[Submission], step: EraseMode) -> set[uuid.UUID]:
    """Anonymize or delete submissions from `lock_submissions`. Return the ids of those that a hold kept."""
    held = legal_holds.held_among([submission.id for submission in submissions])
    not_held = [submission for submission in submissions if submission.id not in held]
    if step == "delete":
        answer_erasure.delete(not_held)
    else:
        answer_erasure.anonymize(not_held, ErasureReason.REQUEST)
    return held


def erase_one(access: Access, submission_id: uuid.UUID, step: EraseMode) -> Submission:
    """Anonymize or delete one submission, and return it. Raise `UnderLegalHold` if it is held."""
    submissions = lock_submissions(access, [submission_id])
    if erase(submissions, step):
        raise legal_holds.UnderLegalHold
    return submissions[0]


def release_hold(access: Access, submission_id: uuid.UUID) -> None:
    """Release the submission's own legal hold, if it has one."""
    [submission] = lock_submissions(access, [submission_id])
    if hold := legal_holds.on_submission(submission):
        db.session.delete(hold)
