"""Define the table that tracks the progress of a night's retention and cleanup."""

import uuid

from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Record
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class Sweep(Tenanted, Record):
    """Tracks one form's retention, or one cleanup rule, through a night. It is deleted once reported."""

    __tablename__ = "sweeps"
    __table_args__ = (tenant_foreign_key("form_id", "forms", "CASCADE"),)

    form_id: Mapped[uuid.UUID | None]
    chore: Mapped[str | None]
    """The name of a rule in `cleanup.py`, or None for a form's retention."""
    after_id: Mapped[uuid.UUID] = mapped_column(default=uuid.UUID(int=0))
    """The last submission that was anonymized. The next batch starts after it."""
    anonymized: Mapped[int] = mapped_column(default=0)
    deleted: Mapped[int] = mapped_column(default=0)
    held: Mapped[int] = mapped_column(default=0)
    is_finished: Mapped[bool] = mapped_column(default=False)
