"""Opens corrective actions and posts notices when answers fail, and reports overdue actions."""

import uuid
from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.actions import consequences, fixing, opening
from tenant_app.actions.models import Action
from tenant_app.core.database import db
from tenant_app.forms import catalog
from tenant_app.forms.permissions import REVIEW
from tenant_app.notices import posting
from tenant_app.notices.models import Kind
from tenant_app.submissions import failures, recording, rights
from tenant_app.submissions.models import Failure, Submission
from tenant_app.tenants.access import Access, everyone_in


def open_actions(submission: Submission, raised: Sequence[Failure]) -> None:
    """Open an action for each new failure whose question asks for one.

    This runs in the transaction that saves the answer, so that its author sees the action at once.
    """
    for failure in raised:
        if consequences.of(failure).opens_action:
            opening.open_for(submission, failure)


def post_notices(submission: Submission, raised: Sequence[Failure]) -> None:
    """Notify people of the new failures whose questions ask for that.

    A submit makes one notice for each reader, however much failed. In an unfinished checklist each failure
    has its own notice, which is deleted with it if it turns out to be a typo.
    """
    to_report = [failure for failure in raised if consequences.of(failure).notifies]
    everyone = everyone_in(submission.workspace_id) if to_report else []
    told = set()
    for failure in to_report:
        for user_id in (reader.user.id for reader in _recipients(submission, failure, everyone)):
            if not submission.submitted_at:
                posting.post(
                    Kind.FAILURE,
                    submission,
                    user_id,
                    mail_delay=failures.TYPO_WINDOW,
                    failure_id=failure.id,
                    named_id=failure.by_id,
                )
            elif user_id not in told:
                posting.post(Kind.FAILURE, submission, user_id, named_id=failure.by_id)
                told.add(user_id)


def _recipients(submission: Submission, failure: Failure, everyone: list[Access]) -> Sequence[Access]:
    """Return who hears of a failure: the roles that its question names, or else the reviewers.

    Anyone who may not read the answer is left out.
    """
    readers = [
        member
        for member in everyone
        if catalog.may_read(member, submission.form)
        and failure.key not in rights.of(member, submission).unreadable
    ]
    if roles := consequences.of(failure).roles_to_notify:
        return [member for member in readers if not member.roles.isdisjoint(roles)]
    return posting.nearest([member for member in readers if member.can(REVIEW)])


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


recording.ON_FIRST_SENT.append(open_missing_actions)
failures.ON_RAISED.extend([open_actions, post_notices])
failures.ON_WITHDRAWN.append(opening.withdraw)


@failures.STOOD.listener(name="reopen_action")
def reopen_action(failure_id: uuid.UUID) -> None:
    """Reopen an item's action once a new failure of that item can no longer be taken back as a typo."""
    if (failure := db.session.get(Failure, failure_id)) and consequences.of(failure).opens_action:
        opening.reopen_after_typo_window(failure)


@fixing.ACTION_DUE.listener(name="tell_if_overdue")
def tell_if_overdue(action_id: uuid.UUID) -> None:
    """Notify the managers, once, if an action is still open at its due time."""
    action = db.session.get(Action, action_id, with_for_update={"key_share": True})
    if action and action.is_overdue and not action.told_overdue and not action.submission.deleted_at:
        action.told_overdue = True
        fixing.tell(Kind.ACTION_OVERDUE, action, posting.nearest(fixing.managers(action)), action.assignee_id)
