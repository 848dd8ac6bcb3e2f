"""Declare that set-up results can name invited people, and clear them when the answers are erased."""

import sqlalchemy as sa

from tenant_app.core import inventory
from tenant_app.core.database import db
from tenant_app.core.inventory import Holding, Wipe
from tenant_app.definition.messages import Message
from tenant_app.onboarding.models import Outcome


def _forget_problems(wipe: Wipe) -> None:
    db.session.execute(sa.update(Outcome).where(Outcome.submission_id.in_(wipe.ids)).values(problems=[]))


inventory.register(
    Holding(
        Outcome, Message("Invitations that failed during set-up."), wipe=_forget_problems, is_derived=True
    )
)
