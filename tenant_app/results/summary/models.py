"""Defines the table that counts the people who opened a form and did not submit it."""

import datetime as dt
import uuid

from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Base
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class AbandonedVisit(Tenanted, Base):
    """A record that someone opened a form on one business day, and has not submitted it."""

    __tablename__ = "looks"
    __table_args__ = (
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
    )

    form_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    workspace_id: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    day: Mapped[dt.date] = mapped_column(primary_key=True)
    token: Mapped[uuid.UUID] = mapped_column(primary_key=True)
    """A keyed hash of the user or the guest's network address. After a week a random value replaces it."""
