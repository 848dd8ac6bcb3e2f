"""Declare that set-up results can name invited people, and clear them when the answers are erased."""

import sqlalchemy as sa

from tenant_app.admin.onboarding.models import SetupOutcome
from tenant_app.core.data_inventory import AnswerWipe, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message


def _forget_problems(wipe: AnswerWipe) -> None:
    db.session.execute(
        sa.update(SetupOutcome).where(SetupOutcome.submission_id.in_(wipe.ids)).values(problems=[])
    )


DECLARATIONS = (
    TableDeclaration(
        SetupOutcome,
        Message("Invitations that failed during set-up."),
        wipe=_forget_problems,
        is_derived=True,
    ),
)
