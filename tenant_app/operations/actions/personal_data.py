"""Declares the personal data in corrective actions: their assignees, comments and photos."""

from tenant_app.actions import fixing
from tenant_app.actions.models import Action, Step
from tenant_app.core import inventory
from tenant_app.core.inventory import Holding, Wipe
from tenant_app.definition.messages import Message


def _wipe(wipe: Wipe) -> None:
    if wipe.is_whole:
        fixing.erase(wipe.ids, wipe.keys)


inventory.register(
    Holding(
        Action,
        Message("Who was given each task or corrective action, and who did it."),
        whose=lambda someone: someone.is_user(Action.assignee_id),
        erase=inventory.stays,
    ),
    Holding(
        Step,
        Message("Comments and photos on corrective actions."),
        whose=lambda someone: someone.is_user(Step.by_id),
        erase=inventory.stays,
        wipe=_wipe,
    ),
)
