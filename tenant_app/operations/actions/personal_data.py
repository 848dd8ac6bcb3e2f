"""Declares the personal data in corrective actions: their assignees, comments and photos."""

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe, SubjectUnlink, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.notifications.notices.models import Notice
from tenant_app.operations.actions import action_workflow
from tenant_app.operations.actions.models import Action, Status, Step
from tenant_app.organizations.accounts.models import ANONYMIZED_USER_ID


def _wipe(wipe: AnswerWipe) -> None:
    if wipe.is_whole:
        # A notice about an action has its page's path, and not the submission's id.
        actions = db.session.scalars(sa.select(Action).where(Action.submission_id.in_(wipe.ids)))
        if paths := [action_workflow.path_of(action) for action in actions]:
            db.session.execute(sa.delete(Notice).where(Notice.path.in_(paths)))
        action_workflow.erase(wipe.ids, wipe.keys)


def _unname_subjects(unlink: SubjectUnlink) -> None:
    """Take the subjects off the steps of their submissions' actions, and unassign what they had yet to do."""
    submission_id = sa.select(Action.submission_id).where(Action.id == Step.action_id).scalar_subquery()
    steps = sa.update(Step).where(
        Step.action_id.in_(sa.select(Action.id).where(Action.submission_id.in_(unlink.ids)))
    )
    for column in (Step.by_id, Step.to_id) if unlink.users else ():
        db.session.execute(
            steps.where(unlink.is_subject(submission_id, column)).values({column: ANONYMIZED_USER_ID})
        )
    undone = sa.update(Action).filter_by(assignee_id=ANONYMIZED_USER_ID, status=Status.OPEN)
    db.session.execute(undone.values(assignee_id=None))


DECLARATIONS = (
    TableDeclaration(
        Action,
        Message("Who was given each task or corrective action, and who did it."),
        whose=lambda someone: someone.is_user(Action.assignee_id),
        erase=data_inventory.keep_rows,
    ),
    TableDeclaration(
        Step,
        Message("Comments and photos on corrective actions."),
        whose=lambda someone: someone.is_user(Step.by_id),
        erase=data_inventory.keep_rows,
        wipe=_wipe,
        unlink=_unname_subjects,
    ),
)
