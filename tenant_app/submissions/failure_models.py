"""Define the table of failures: answers that broke their passing rule, such as a fridge that is too warm."""

import datetime as dt
import uuid
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, column_property, mapped_column, relationship

from tenant_app.core.db.database import Record
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key, tenant_unique_key
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.table import Table
from tenant_app.forms import versions
from tenant_app.organizations.accounts.models import User
from tenant_app.submissions.answer_paths import AnswerPath

if TYPE_CHECKING:
    from tenant_app.submissions.models import Submission

# Only these columns are needed, so the table is named here and its model is not imported.
_marks = sa.table("marks", sa.column("submission_id"), sa.column("by_id"), sa.column("at"))


class Failure(Tenanted, Record):
    """One answer, or one cell of a table, that was outside its passing rule.

    Its value, its limit, and who gave it and when never change. A correction is added beside them.
    """

    __tablename__ = "failures"
    __table_args__ = (
        tenant_unique_key(),
        tenant_foreign_key("submission_id", "submissions", "CASCADE"),
        sa.Index(None, "workspace_id", "business_day"),
        sa.Index(None, "tenant_id", "business_day"),
        sa.Index(None, "workspace_id", "at", "id"),
        sa.Index(None, "tenant_id", "at", "id"),
    )

    submission_id: Mapped[uuid.UUID] = mapped_column(index=True)
    workspace_id: Mapped[uuid.UUID]
    version_id: Mapped[uuid.UUID]
    """The version that asked the question. A profile's submission moves on to newer ones."""
    key: Mapped[str]
    row_id: Mapped[str] = mapped_column(default="")
    column_key: Mapped[str] = mapped_column(default="")
    """With `row_id`, the cell of a table. Both are empty outside a table."""
    row: Mapped[int | None]
    """The row's place in its table, counted from 1."""
    row_cells: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """The other answers in that row, which say which food it was."""
    value: Mapped[Any] = mapped_column(JSONB)
    limits: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """The `min`, `max` and `unit` that a reading was held to. A check has none."""
    by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"), index=True)
    """None for a visitor, and on an anonymous form."""
    at: Mapped[dt.datetime]
    """When the answer was given, by the device's corrected clock."""
    business_day: Mapped[dt.date]
    note: Mapped[str] = mapped_column(default="")
    photos: Mapped[list[dict[str, Any]]] = mapped_column(JSONB, default=list)
    """What its follow-up questions were answered with."""
    corrected_at: Mapped[dt.datetime | None] = mapped_column()
    corrected_to: Mapped[Any] = mapped_column(JSONB(none_as_null=True), nullable=True)
    """The answer that replaced it. None beside a `corrected_at` means that the answer was taken away."""
    corrected_by_id: Mapped[uuid.UUID | None] = mapped_column(sa.ForeignKey("users.id"))
    is_superseded: Mapped[bool] = column_property(
        sa.exists()
        .where(
            _marks.c.submission_id == submission_id,
            _marks.c.by_id == corrected_by_id,
            _marks.c.at == corrected_at,
        )
        .correlate_except(_marks)
    )
    """Whether a later answer in a shared checklist replaced it. A reviewer's correction leaves no mark."""

    submission: Mapped["Submission"] = relationship(
        primaryjoin="foreign(Failure.submission_id) == Submission.id", viewonly=True
    )
    by: Mapped[User | None] = relationship(foreign_keys=[by_id], viewonly=True, lazy="joined")
    corrected_by: Mapped[User | None] = relationship(
        foreign_keys=[corrected_by_id], viewonly=True, lazy="joined"
    )

    @property
    def path(self) -> AnswerPath:
        return AnswerPath(self.key, self.row_id, self.column_key)

    @property
    def question(self) -> Question:
        """The form's question. For a cell, that is its table."""
        return versions.questionnaire(self.version_id).definition.questions[self.key]

    @property
    def asked(self) -> Question:
        """What `value` answers: the question itself, or for a cell its column."""
        question = self.question
        return question.column(self.column_key) if isinstance(question, Table) else question

    @property
    def latest_value(self) -> Any:
        return self.corrected_to if self.corrected_at else self.value
