"""Defines how the API shows a failing answer, both in the list of failures and inside a corrective action."""

import datetime as dt
import uuid
from typing import Any, Self

import pydantic

from tenant_app.operations.actions.models import Action
from tenant_app.submissions.reading.failure_reports import FailureReport


class RecordedFailure(pydantic.BaseModel):
    """One answer, or one cell of a table, that was outside its passing rule."""

    id: uuid.UUID
    submission_id: uuid.UUID
    workspace_id: uuid.UUID
    form_id: uuid.UUID
    key: str = pydantic.Field(description="The question that failed. For a cell, that is its table.")
    row: int | None = pydantic.Field(description="Counted from 1. Null outside a table.")
    column: str | None = pydantic.Field(description="The column's key. Null outside a table.")
    label: str
    value: Any = pydantic.Field(description="The answer that failed. It stays after a correction.")
    limits: dict[str, Any] = pydantic.Field(description="A reading's `min`, `max` and `unit`.")
    note: str
    at: dt.datetime = pydantic.Field(
        description="When the answer was given. On an anonymous form, when that business day began."
    )
    business_day: dt.date
    by_id: uuid.UUID | None
    corrected_to: Any = pydantic.Field(description="Null unless another answer has replaced it.")
    corrected_at: dt.datetime | None = pydantic.Field(description="When it was replaced or taken away.")
    corrected_by_id: uuid.UUID | None
    action_id: uuid.UUID | None
    unit_id: uuid.UUID | None = pydantic.Field(None, description="The piece of equipment. Always null.")

    @classmethod
    def of(cls, report: FailureReport, action: Action | None) -> Self:
        """Build the reply for a failure.

        On an anonymous form it leaves out who answered, and at what time.
        """
        failure, submission = report.failure, report.failure.submission
        is_anonymous = submission.anonymous
        return cls(
            id=failure.id,
            submission_id=submission.id,
            workspace_id=failure.workspace_id,
            form_id=submission.form_id,
            key=failure.key,
            row=failure.row,
            column=failure.column_key or None,
            label=report.label,
            value=failure.value,
            limits=failure.limits,
            note=report.note,
            at=submission.workspace.start_of(failure.business_day) if is_anonymous else failure.at,
            business_day=failure.business_day,
            by_id=None if is_anonymous else failure.by_id,
            corrected_to=failure.corrected_to,
            corrected_at=failure.corrected_at,
            corrected_by_id=failure.corrected_by_id,
            action_id=action.id if action else None,
            unit_id=None,
        )
