import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from tenant_app.core.database import Record
from tenant_app.core.scope import Tenanted, refers


class Outcome(Tenanted, Record):
    """What came of applying one submission's answers. It keeps them from being applied twice."""

    __tablename__ = "onboarding_outcomes"
    __table_args__ = (refers("submission_id", "submissions", "CASCADE"), sa.UniqueConstraint("submission_id"))

    submission_id: Mapped[uuid.UUID]
    leads_to: Mapped[str]
    problems: Mapped[list[str]]
    """What could not be done, in the language of the submission."""
