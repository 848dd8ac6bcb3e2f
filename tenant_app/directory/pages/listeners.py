"""Notify people of changes to approve and of possible duplicates, and move submissions when people merge."""

import uuid

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.links import path_for
from tenant_app.directory import approvals, editing, lookalikes
from tenant_app.directory.models import Decision, Patch, Person
from tenant_app.directory.people import MANAGE_PEOPLE
from tenant_app.importing import targets
from tenant_app.notices import posting
from tenant_app.notices.models import Kind
from tenant_app.records.loading import Loading
from tenant_app.submissions import claims, history
from tenant_app.submissions.models import IS_SENT, Submission
from tenant_app.tenants.access import everyone_in, held_by

targets.KINDS["directory"] = Loading


def _page(endpoint: str, workspace_id: uuid.UUID, named_id: uuid.UUID | None = None) -> posting.Work:
    """Return a notice's link to one of the directory's pages."""
    return posting.Work(workspace_id, None, path_for(endpoint, workspace_id=workspace_id), named_id=named_id)


@editing.PROPOSED.listener(name="tell_approvers")
def tell_approvers(patch_id: uuid.UUID) -> None:
    if (patch := db.session.get(Patch, patch_id)) and patch.status is Decision.PENDING:
        posting.nudge(
            Kind.PATCH,
            _page("approvals.queue", patch.workspace_id),
            posting.nearest(approvals.other_admins(patch)),
        )


@approvals.DECIDED.listener(name="tell_proposer")
def tell_proposer(patch_id: uuid.UUID) -> None:
    patch = db.session.get(Patch, patch_id)
    if patch and (proposer := held_by(patch.by_id, patch.workspace_id)) and proposer.can(approvals.SEE_QUEUE):
        posting.nudge(
            Kind.PATCH_DECIDED,
            _page("approvals.history", patch.workspace_id, patch.decided_by_id),
            [proposer],
        )


@history.SUBMITTED.listener(name="look_for_lookalikes", only_if=history.of_purpose("crew_registration"))
def look_for_lookalikes(submission_id: uuid.UUID) -> None:
    """Check whether a newly registered person is listed already, and if so notify the managers."""
    submission = db.session.get(Submission, submission_id, with_for_update={"key_share": True})
    if submission and submission.subject and lookalikes.propose(submission.subject):
        managers = [member for member in everyone_in(submission.workspace_id) if member.can(MANAGE_PEOPLE)]
        posting.nudge(
            Kind.LOOKALIKE, _page("approvals.pairs", submission.workspace_id), posting.nearest(managers)
        )


def move_submissions(gone: Person, kept: Person) -> None:
    """Make the submissions about a merged duplicate be about the person who stays."""
    for submission in db.session.scalars(
        sa.select(Submission).filter_by(subject_id=gone.id).where(IS_SENT)
    ).all():
        submission.subject = kept
        claims.release([submission.id], [claims.SUBJECT])
        if not submission.deleted_at:
            claims.stake_again(submission)


lookalikes.ON_MERGE.append(move_submissions)
