"""Define the tables of legal holds, and of who has answered an anonymous form."""

import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.db.database import Audited, Base
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key
from tenant_app.organizations.accounts.models import User


class LegalHold(Tenanted, Audited):
    """A legal hold on one submission, or on a person: see `erasure/legal_holds.py`."""

    __tablename__ = "holds"
    __table_args__ = (
        tenant_foreign_key("submission_id", "submissions"),
        tenant_foreign_key("person_id", "people"),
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
    __table_args__ = (tenant_foreign_key("form_id", "forms", "CASCADE"),)

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    user_ids: Mapped[list[str]]
    """Sorted, so that their order tells nothing."""
