"""Loads corrective actions. Every query here returns only those that the user may see."""

import uuid
from collections.abc import Collection, Sequence
from typing import Literal

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager, selectinload

from tenant_app.core.db import pagination
from tenant_app.core.db.database import db
from tenant_app.core.refusals import found
from tenant_app.forms.models import Form
from tenant_app.operations.actions.models import Action, Status
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.inbox.period_filter import Period
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.reading import submission_queries


class Wanted(Period):
    """The filters of a list of corrective actions. `unverified` matches both open and done."""

    status: Status | Literal["unverified"] | None = None


def visible(access: Access) -> sa.ColumnElement[bool]:
    """Return the SQL condition for the actions that the user may see. The query must join `Submission`.

    An assignee sees their action even if they may not read its submission. They are then shown only the one
    answer.
    """
    assigned = sa.and_(Action.assignee_id == access.user.id, Action.workspace_id == access.workspace.id)
    not_trashed = sa.and_(
        Submission.deleted_at.is_(None), Submission.form_id.in_(sa.select(Form.id).filter_by(deleted_at=None))
    )
    readable = (
        sa.or_(Submission.form_id.not_in(form_ids), Action.key.not_in(keys))
        for keys, form_ids in submission_queries.forms_by_unreadable_keys(access).items()
    )
    return sa.and_(
        not_trashed,
        sa.or_(
            assigned,
            submission_queries.is_readable_result(access, with_begun=True),
            submission_queries.involves_user(access),
        ),
        *readable,
    )


def _query(access: Access) -> sa.Select[Action]:
    about = contains_eager(Action.submission)
    needed = (Submission.form, Submission.workspace, Submission.subject, Submission.supplier)
    related = [about.selectinload(relation) for relation in (*needed, Submission.failure_rows)]
    query = sa.select(Action).join(Action.submission).where(visible(access))
    return query.options(*related, selectinload(Action.assignee))


def page(access: Access, wanted: Wanted) -> pagination.Page[Action]:
    """Return one page of actions, newest first."""
    query = _query(access).where(wanted.matching(Action.workspace_id, Submission.business_day))
    if wanted.status:
        is_unverified = wanted.status == "unverified"
        query = query.where(
            Action.status != Status.VERIFIED if is_unverified else Action.status == wanted.status
        )
    return pagination.newest_first(query, Action.created_at, wanted.after)


def assigned_open_actions(access: Access, *, with_steps: bool = False) -> Sequence[Action]:
    """Return the open actions that are assigned to the user in this workspace, the most urgent first."""
    query = _query(access).where(Action.assignee_id == access.user.id, Action.status == Status.OPEN)
    query = query.where(Action.workspace_id == access.workspace.id)
    if with_steps:
        query = query.options(selectinload(Action.steps))
    return db.session.scalars(query.order_by(Action.due_at).limit(pagination.PAGE_SIZE)).all()


def for_submissions(access: Access, submission_ids: Collection[uuid.UUID]) -> Sequence[Action]:
    """Return the actions on these submissions with their steps, oldest first."""
    query = _query(access).where(Action.submission_id.in_(submission_ids)).options(selectinload(Action.steps))
    return db.session.scalars(query.order_by(Action.created_at)).all()


def for_failures(access: Access, failures: Collection[Failure]) -> dict[uuid.UUID, Action]:
    """Return the action of each of these failures that has one, by the failure's id."""
    submission_ids = {failure.submission_id for failure in failures}
    query = sa.select(Action).join(Action.submission).where(visible(access))
    actions = db.session.scalars(query.where(Action.submission_id.in_(submission_ids))).all()
    return {failure.id: action for failure in failures for action in actions if action.is_about(failure)}


def by_id(access: Access, action_id: uuid.UUID) -> Action:
    return found(db.session.scalar(_query(access).where(Action.id == action_id)))


def lock_by_id(access: Access, action_id: uuid.UUID) -> Action:
    """Return an action that the user may see, locked and read afresh so that it can be changed."""
    action = by_id(access, action_id)
    db.session.refresh(action, with_for_update={"key_share": True})
    return action
