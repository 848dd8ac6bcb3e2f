import uuid

from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.database import Record
from tenant_app.core.scope import Tenanted, refers


class Sweep(Tenanted, Record):
    """How far one part of a night's work has come. It is kept until the admins have been told of it."""

    __tablename__ = "sweeps"
    __table_args__ = (refers("form_id", "forms", "CASCADE"),)

    form_id: Mapped[uuid.UUID | None]
    chore: Mapped[str | None]
    """The name of one of `chores.py`, unless it is a form's retention."""
    after_id: Mapped[uuid.UUID] = mapped_column(default=uuid.UUID(int=0))
    anonymized: Mapped[int] = mapped_column(default=0)
    deleted: Mapped[int] = mapped_column(default=0)
    held: Mapped[int] = mapped_column(default=0)
    is_finished: Mapped[bool] = mapped_column(default=False)
