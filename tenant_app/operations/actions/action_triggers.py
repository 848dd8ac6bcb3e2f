"""Opens a corrective action when an answer fails, and reopens it if the same item fails again.

If the failure is taken back as a typo, its action is deleted.
"""

import uuid

import sqlalchemy as sa

from tenant_app.core.db.database import db, now
from tenant_app.notifications.notices.models import Notice
from tenant_app.operations.actions import action_workflow, consequences
from tenant_app.operations.actions.models import Action, Status
from tenant_app.organizations.tenants.access import access_of
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.writing.failure_log import TYPO_WINDOW


def open_for(submission: Submission, failure: Failure) -> None:
    """Open the item's action, or reopen it.

    A reopening cannot be undone, so in an unfinished checklist it waits for `reopen_after_typo_window`.
    """
    if not (action := _locked_action(failure)):
        action = Action(submission_id=submission.id, workspace_id=submission.workspace_id)
        action.key, action.row_id, action.column_key = failure.path
        _open_and_assign(action, submission, failure)
    elif submission.submitted_at and action.status is not Status.OPEN:
        _open_and_assign(action, submission, failure)


def reopen_after_typo_window(failure: Failure) -> None:
    """Reopen the action that an earlier failure of the same item had opened."""
    action = _locked_action(failure)
    if not action or action.status is Status.OPEN or action.created_at >= failure.created_at:
        return
    # Workers may be behind, and somebody may have dealt with this very failure meanwhile.
    if not any(step.happened_at > failure.created_at + TYPO_WINDOW for step in action.steps):
        _open_and_assign(action, failure.submission, failure)


def undo_for_typo(typo: Failure) -> None:
    """Delete the action that a typo opened, with its notices, unless another failure is behind it."""
    action, submission = _locked_action(typo), typo.submission
    if not action:
        return
    if others := [failure for failure in action.failures if failure is not typo]:
        # The action stays. If nobody has touched it, it passes to whoever gave the real failure.
        if not action.steps and action.assignee_id == typo.by_id:
            action.assignee_id = _first_assignee(submission, others[0])
    elif not submission.submitted_at or action.created_at >= typo.created_at:
        db.session.execute(sa.delete(Notice).filter_by(path=action_workflow.path_of(action)))
        db.session.delete(action)


def _locked_action(failure: Failure) -> Action | None:
    query = sa.select(Action).filter_by(submission_id=failure.submission_id, key=failure.key)
    actions = db.session.scalars(query.with_for_update(key_share=True))
    return next((action for action in actions if action.is_about(failure)), None)


def _open_and_assign(action: Action, submission: Submission, failure: Failure) -> None:
    action.status, action.assignee_id = Status.OPEN, _first_assignee(submission, failure)
    action_workflow.set_due(action, now() + consequences.for_failure(failure).time_to_fix)


def _first_assignee(submission: Submission, failure: Failure) -> uuid.UUID | None:
    """Choose who gets a new action: whoever gave the answer or, if a reviewer did, the submission's author.

    Return None if that person cannot be assigned it.
    """
    user_id = failure.by_id if _was_given_while_filling(submission, failure) else submission.author_id
    access = access_of(user_id, submission.workspace_id)
    return user_id if access and action_workflow.may_be_assigned(access, submission, failure.key) else None


def _was_given_while_filling(submission: Submission, failure: Failure) -> bool:
    if not submission.submitted_at or failure.by_id in (submission.author_id, submission.delegate_id):
        return True
    if submission.is_staged:
        holders = (stage.assignee_id for stage in submission.stages.values())
        return failure.by_id in (submission.subject_user_id, *holders)
    return any((mark.key, mark.by_id) == (failure.key, failure.by_id) for mark in submission.marks)
