"""Opens corrective actions and posts notices when answers fail, and reports overdue actions."""

import uuid
from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.core.events import Subscriptions
from tenant_app.forms import catalog
from tenant_app.forms.permissions import REVIEW
from tenant_app.notifications.notices import notifier
from tenant_app.notifications.notices.models import Kind
from tenant_app.operations.actions import action_triggers, action_workflow, consequences
from tenant_app.operations.actions.models import Action
from tenant_app.organizations.tenants.access import Access, everyone_in
from tenant_app.submissions import submission_rights
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.writing import failure_log

subscriptions = Subscriptions()


def open_actions(submission: Submission, raised: Sequence[Failure]) -> None:
    """Open an action for each new failure whose question asks for one.

    This runs in the transaction that saves the answer, so that its author sees the action at once.
    """
    for failure in raised:
        if consequences.for_failure(failure).opens_action:
            action_triggers.open_for(submission, failure)


def post_notices(submission: Submission, raised: Sequence[Failure]) -> None:
    """Notify people of the new failures whose questions ask for that.

    A submit makes one notice for each reader, however much failed. In an unfinished checklist each failure
    has its own notice, which is deleted with it if it turns out to be a typo.
    """
    to_report = [failure for failure in raised if consequences.for_failure(failure).notifies]
    everyone = everyone_in(submission.workspace_id) if to_report else []
    told = set()
    for failure in to_report:
        for user_id in (reader.user.id for reader in _recipients(submission, failure, everyone)):
            if not submission.submitted_at:
                notifier.post(
                    Kind.FAILURE,
                    submission,
                    user_id,
                    mail_delay=failure_log.TYPO_WINDOW,
                    failure_id=failure.id,
                    named_id=failure.by_id,
                )
            elif user_id not in told:
                notifier.post(Kind.FAILURE, submission, user_id, named_id=failure.by_id)
                told.add(user_id)


def _recipients(submission: Submission, failure: Failure, everyone: list[Access]) -> Sequence[Access]:
    """Return who hears of a failure: the roles that its question names, or else the reviewers.

    Anyone who may not read the answer is left out.
    """
    readers = [
        member
        for member in everyone
        if catalog.may_read(member, submission.form)
        and failure.key not in submission_rights.of(member, submission).unreadable
    ]
    if roles := consequences.for_failure(failure).roles_to_notify:
        return [member for member in readers if not member.roles.isdisjoint(roles)]
    return notifier.prefer_local_members([member for member in readers if member.can(REVIEW)])


def open_missing_actions(submission: Submission) -> None:
    """Open an action for any failure in a shared checklist that should have one and does not.

    A checklist that was under way during an upgrade can have failures that a migration recorded.
    """
    if submission.shared and submission.failure_rows:
        actions = db.session.scalars(sa.select(Action).filter_by(submission_id=submission.id)).all()
        without_action = [
            failure
            for failure in submission.failure_rows
            if not any(action.is_about(failure) for action in actions)
        ]
        open_actions(submission, without_action)


@subscriptions.on(failure_log.FAILURE_CONFIRMED, name="reopen_action")
def reopen_action(failure_id: uuid.UUID) -> None:
    """Reopen an item's action once a new failure of that item can no longer be taken back as a typo."""
    if (failure := db.session.get(Failure, failure_id)) and consequences.for_failure(failure).opens_action:
        action_triggers.reopen_after_typo_window(failure)


@subscriptions.on(action_workflow.ACTION_DUE, name="tell_if_overdue")
def tell_if_overdue(action_id: uuid.UUID) -> None:
    """Notify the managers, once, if an action is still open at its due time."""
    action = db.session.get(Action, action_id, with_for_update={"key_share": True})
    if action and action.is_overdue and not action.told_overdue and not action.submission.deleted_at:
        action.told_overdue = True
        action_workflow.notify(
            Kind.ACTION_OVERDUE,
            action,
            notifier.prefer_local_members(action_workflow.managers(action)),
            action.assignee_id,
        )
