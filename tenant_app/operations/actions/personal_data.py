"""Declares the personal data in corrective actions: their assignees, comments and photos."""

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe, TableDeclaration
from tenant_app.definition.messages import Message
from tenant_app.operations.actions import action_workflow
from tenant_app.operations.actions.models import Action, Step


def _wipe(wipe: AnswerWipe) -> None:
    if wipe.is_whole:
        action_workflow.erase(wipe.ids, wipe.keys)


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
    ),
)
