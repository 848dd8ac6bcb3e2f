"""Archive submissions, move them to the trash, and bring them back.

An archived submission still counts in results, and one in the trash does not.
"""

import uuid

import sqlalchemy as sa

from tenant_app.core.db.database import db, now
from tenant_app.core.refusals import Forbidden, found
from tenant_app.definition.messages import Message
from tenant_app.forms.permissions import DELETE_SUBMISSIONS
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.trash import trash
from tenant_app.submissions import history, submission_rights
from tenant_app.submissions.models import Act, Submission
from tenant_app.submissions.reading import pdf_requests, submission_queries, transcript
from tenant_app.submissions.writing import unique_answers


def _require_reviewer(access: Access, submission: Submission) -> None:
    if not submission_rights.may_review(access, submission):
        raise Forbidden


def archive(access: Access, submission: Submission, *, archived: bool = True) -> None:
    """Archive the submission, or with `archived=False` take it out of the archive."""
    _require_reviewer(access, submission)
    if archived != (submission.archived_at is not None):
        submission.archived_at = now() if archived else None
        history.record(submission, Act.ARCHIVED if archived else Act.UNARCHIVED)


def move_to_trash(access: Access, submission: Submission) -> None:
    """Move the submission to the trash.

    It gives up its unique answers, so that one sent by mistake can be sent again.
    """
    _require_reviewer(access, submission)
    access.require(DELETE_SUBMISSIONS)
    trash.discard(submission)
    unique_answers.release_all(submission)
    pdf_requests.delete_for([submission.id])
    history.record(submission, Act.TRASHED)


def restore(access: Access, submission_id: uuid.UUID) -> Submission:
    """Bring a submission back from the trash, and claim its unique answers again."""
    query = (
        sa.select(Submission).filter_by(id=submission_id).where(submission_queries.is_readable_result(access))
    )
    submission = found(db.session.scalar(query.with_for_update(key_share=True)))
    _require_reviewer(access, submission)
    access.require(DELETE_SUBMISSIONS)
    if submission.deleted_at:
        submission.deleted_at = None
        unique_answers.reclaim_after_restore(submission)
        history.record(submission, Act.RESTORED)
    return submission


def _title(submission: Submission) -> str:
    """Name a submission in the trash by its form, author and time, and by none of its answers."""
    blind = transcript.Transcript(submission, submission.answers)
    return f"{blind.title} · {blind.author} · {blind.when}"


TRASH_KIND = trash.TrashKind(
    Submission,
    Message("Submission"),
    "inbox",
    DELETE_SUBMISSIONS,
    _title,
    submission_queries.is_readable_result,
    restore,
)
"""How the trash lists and restores a submission."""
