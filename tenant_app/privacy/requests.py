"""An admin anonymizes submissions, deletes them for good, or holds them."""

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
    """Locked, from the trash too. Nobody erases or holds what another wrote about them."""
    check_count(ids)
    holds.take_turn()
    submissions = erasing.locked(Submission.id.in_(ids), finding.results(access))
    if len(submissions) < len({*ids}):
        raise NotFound
    if any(rights.is_about(access, one) for one in submissions):
        raise Forbidden(Message("Another admin must do this, since it is about you."))
    return submissions


def take(submissions: Sequence[Submission], step: Step) -> set[uuid.UUID]:
    """Takes what `chosen` gives. Returns the ids of those that were left, because they are held."""
    held = holds.among([one.id for one in submissions])
    free = [one for one in submissions if one.id not in held]
    if step == "delete":
        erasing.delete(free)
    else:
        erasing.anonymize(free, Reason.REQUEST)
    return held


def take_one(access: Access, submission_id: uuid.UUID, step: Step) -> Submission:
    if take(submissions := chosen(access, [submission_id]), step):
        raise holds.Held
    return submissions[0]


def release(access: Access, submission_id: uuid.UUID) -> None:
    [submission] = chosen(access, [submission_id])
    if hold := holds.on_submission(submission):
        db.session.delete(hold)
