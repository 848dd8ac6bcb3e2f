"""Notify people of changes to approve and of possible duplicates, and move submissions when people merge."""

import uuid

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.core.events import Subscriptions
from tenant_app.core.web.site_urls import path_for
from tenant_app.directory import approvals, duplicate_people, record_editor
from tenant_app.directory.models import Decision, Patch, Person
from tenant_app.directory.people import MANAGE_PEOPLE
from tenant_app.notifications.notices import notifier
from tenant_app.notifications.notices.models import Kind
from tenant_app.organizations.tenants.access import access_of, everyone_in
from tenant_app.submissions import history
from tenant_app.submissions.models import IS_SENT, Submission
from tenant_app.submissions.writing import unique_answers

subscriptions = Subscriptions()


def _page(endpoint: str, workspace_id: uuid.UUID, named_id: uuid.UUID | None = None) -> notifier.DueWork:
    """Return a notice's link to one of the directory's pages."""
    return notifier.DueWork(
        workspace_id, None, path_for(endpoint, workspace_id=workspace_id), named_id=named_id
    )


@subscriptions.on(record_editor.PATCH_PROPOSED, name="tell_approvers")
def tell_approvers(patch_id: uuid.UUID) -> None:
    if (patch := db.session.get(Patch, patch_id)) and patch.status is Decision.PENDING:
        notifier.post_unless_unread(
            Kind.PATCH,
            _page("approvals.queue", patch.workspace_id),
            notifier.prefer_local_members(approvals.other_admins(patch)),
        )


@subscriptions.on(approvals.PATCH_DECIDED, name="tell_proposer")
def tell_proposer(patch_id: uuid.UUID) -> None:
    patch = db.session.get(Patch, patch_id)
    if (
        patch
        and (proposer := access_of(patch.by_id, patch.workspace_id))
        and proposer.can(approvals.READ_APPROVALS)
    ):
        notifier.post_unless_unread(
            Kind.PATCH_DECIDED,
            _page("approvals.history", patch.workspace_id, patch.decided_by_id),
            [proposer],
        )


@subscriptions.on(
    history.SUBMITTED, name="look_for_lookalikes", only_if=history.has_purpose("crew_registration")
)
def look_for_lookalikes(submission_id: uuid.UUID) -> None:
    """Check whether a newly registered person is listed already, and if so notify the managers."""
    submission = db.session.get(Submission, submission_id, with_for_update={"key_share": True})
    if submission and submission.subject and duplicate_people.propose(submission.subject):
        managers = [member for member in everyone_in(submission.workspace_id) if member.can(MANAGE_PEOPLE)]
        notifier.post_unless_unread(
            Kind.LOOKALIKE,
            _page("approvals.pairs", submission.workspace_id),
            notifier.prefer_local_members(managers),
        )


def move_submissions(gone: Person, kept: Person) -> None:
    """Make the submissions about a merged duplicate be about the person who stays."""
    for submission in db.session.scalars(
        sa.select(Submission).filter_by(subject_id=gone.id).where(IS_SENT)
    ).all():
        submission.subject = kept
        unique_answers.release([submission.id], [unique_answers.SUBJECT])
        if not submission.deleted_at:
            unique_answers.reclaim_after_restore(submission)
