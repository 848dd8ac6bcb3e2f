"""Define the tables of legal holds, and of who has answered an anonymous form."""

import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.accounts.models import User
from tenant_app.core.database import Audited, Base
from tenant_app.core.scope import Tenanted, refers


class Hold(Tenanted, Audited):
    """A legal hold on one submission, or on a person: see `erasure/legal_holds.py`."""

    __tablename__ = "holds"
    __table_args__ = (
        refers("submission_id", "submissions"),
        refers("person_id", "people"),
        sa.CheckConstraint("num_nonnulls(submission_id, coalesce(person_id, user_id)) = 1", name="is_on_one"),
    )

    submission_id: Mapped[uuid.UUID | None] = mapped_column(unique=True)
    person_id: Mapped[uuid.UUID | None] = mapped_column(index=True)
    user_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
    reason: Mapped[str]
    by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))

    by: Mapped[User | None] = relationship(foreign_keys=[by_id], viewonly=True)


class Respondents(Tenanted, Base):
    """The users who have answered an anonymous form, all in one row.

    A row for each user could be matched to a submission by its transaction.
    """

    __tablename__ = "respondents"
    __table_args__ = (refers("form_id", "forms", "CASCADE"),)

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    user_ids: Mapped[list[str]]
    """Sorted, so that their order tells nothing."""
