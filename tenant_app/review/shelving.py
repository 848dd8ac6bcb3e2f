"""Archiving a submission, which still counts, and moving it to the trash, where it does not."""

import uuid

import sqlalchemy as sa

from tenant_app.core.database import db, now
from tenant_app.core.refusals import Forbidden, found
from tenant_app.definition.messages import Message
from tenant_app.forms.permissions import DELETE_SUBMISSIONS
from tenant_app.submissions import claims, finding, history, renders, rights, transcript
from tenant_app.submissions.models import Act, Submission
from tenant_app.tenants.access import Access
from tenant_app.trash import trash


def _require(access: Access, submission: Submission) -> None:
    if not rights.may_review(access, submission):
        raise Forbidden


def archive(access: Access, submission: Submission, *, archived: bool = True) -> None:
    _require(access, submission)
    if archived != (submission.archived_at is not None):
        submission.archived_at = now() if archived else None
        history.record(submission, Act.ARCHIVED if archived else Act.UNARCHIVED)


def discard(access: Access, submission: Submission) -> None:
    """It gives up its unique answers, so that one sent by mistake can be sent again."""
    _require(access, submission)
    access.require(DELETE_SUBMISSIONS)
    trash.discard(submission)
    claims.release_all(submission)
    renders.delete_for([submission.id])
    history.record(submission, Act.TRASHED)


def restore(access: Access, submission_id: uuid.UUID) -> Submission:
    query = sa.select(Submission).filter_by(id=submission_id).where(finding.results(access))
    submission = found(db.session.scalar(query.with_for_update(key_share=True)))
    _require(access, submission)
    access.require(DELETE_SUBMISSIONS)
    if submission.deleted_at:
        submission.deleted_at = None
        claims.stake_again(submission)
        history.record(submission, Act.RESTORED)
    return submission


def _title(submission: Submission) -> str:
    blind = transcript.Transcript(submission, submission.answers)
    return f"{blind.title} · {blind.author} · {blind.when}"


trash.register(
    trash.Kind(
        Submission, Message("Submission"), "inbox", DELETE_SUBMISSIONS, _title, finding.results, restore
    )
)
