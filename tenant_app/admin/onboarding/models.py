"""Define the table that holds the result of applying a set-up form's answers."""

import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from tenant_app.core.db.database import Record
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class SetupOutcome(Tenanted, Record):
    """Records the result of applying one submission's answers, and keeps them from being applied twice."""

    __tablename__ = "onboarding_outcomes"
    __table_args__ = (
        tenant_foreign_key("submission_id", "submissions", "CASCADE"),
        sa.UniqueConstraint("submission_id"),
    )

    submission_id: Mapped[uuid.UUID]
    leads_to: Mapped[str]
    """The path of the page to open next."""
    problems: Mapped[list[str]]
    """What could not be done, in the language of the submission."""
