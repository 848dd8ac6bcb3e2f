"""Build the JSON for a submission, without what its reader may not see. The signed-in APIs all use it."""

import datetime as dt
import uuid
from typing import Any

import pydantic

from tenant_app.core.web.api import Data
from tenant_app.organizations.tenants.guard import access
from tenant_app.submissions import models, section_progress, table_rows
from tenant_app.submissions.reading import checklist_marks, transcript
from tenant_app.submissions.writing import edit_scope, record_prefill


class Section(pydantic.BaseModel):
    key: str
    state: section_progress.State
    review: models.Review | None
    holder_id: uuid.UUID | None = pydantic.Field(description="The user who is to fill it in.")


class Mark(pydantic.BaseModel):
    key: str
    by_id: uuid.UUID
    at: dt.datetime
    value: Any = pydantic.Field(description="For a cell of a table, one row with that one cell.")
    row: int | None = pydantic.Field(
        None, description="For a cell, its row, counted from 1. None too if the row has been removed."
    )


class Consent(pydantic.BaseModel):
    wording: str
    version: int | None


class Submission(pydantic.BaseModel):
    id: uuid.UUID
    form_id: uuid.UUID
    workspace_id: uuid.UUID
    author_id: uuid.UUID | None
    version: int | None = pydantic.Field(description="None for a test.")
    status: models.Status
    values: dict[str, Any]
    failed: list[str] = pydantic.Field(description="Keys of failed checks and of readings out of range.")
    score: float | None = pydantic.Field(description="In percent, if the form is scored.")
    passed: bool | None = pydantic.Field(
        description="Whether it reached the pass mark, with nothing critical."
    )
    marks: list[Mark] = pydantic.Field(description="Who answered what, if it is a shared checklist.")
    subject_id: uuid.UUID | None = pydantic.Field(description="The person or supplier whom it is about.")
    tied: dict[str, str] = pydantic.Field(description="By key: written, moved, queued or left.")
    personal: list[str] = pydantic.Field(description="Keys of the values that are personal data.")
    consents: dict[str, Consent] = pydantic.Field(description="By key, what was agreed to.")
    erased: list[str] = pydantic.Field(description="Keys of personal answers that have been erased.")
    submitted_at: dt.datetime | None = pydantic.Field(description="When it reached the server.")
    done_at: dt.datetime | None = pydantic.Field(
        None, description="When Submit was pressed, by the device's corrected clock. None until then."
    )
    device_time: dt.datetime | None
    business_day: dt.date | None
    anonymous: bool
    reference: str | None = pydantic.Field(None, description="What a guest's receipt calls it. `q` finds it.")
    review: models.Review | None
    archived: bool
    delegate_id: uuid.UUID | None
    sections: list[Section] = pydantic.Field(description="If it is submitted section by section.")
    unsent: dict[str, Any] = pydantic.Field(description="What you have saved to a section or a change.")


def _mark(submission: models.Submission, mark: models.AnswerMark) -> Mark:
    row_ids = table_rows.ids_of(submission, mark.key) if mark.row_id else []
    return Mark(
        key=mark.key,
        by_id=mark.by_id,
        at=mark.at.astimezone(dt.UTC),
        value=checklist_marks.as_answer(mark),
        row=row_ids.index(mark.row_id) + 1 if mark.row_id in row_ids else None,
    )


def serialize_submission(submission: models.Submission) -> Submission:
    """Describe a submission to the current user."""
    readable, submitted_at = transcript.for_reader(access(), submission), submission.submitted_at
    has_unsent = submission.unread and (submitted_at or submission.is_staged)
    own_turns = edit_scope.open_to(access(), submission) if has_unsent else []
    readable_marks = (
        given for key, given in checklist_marks.of(submission).items() if key not in readable.withheld
    )
    may_know_subject = submission.questionnaire.definition.subject_key not in readable.withheld
    return Submission(
        id=submission.id,
        form_id=submission.form_id,
        workspace_id=submission.workspace_id,
        author_id=submission.author_id,
        version=submission.version.number,
        status=submission.status,
        reference=readable.reference,
        values=readable.answers,
        failed=readable.failed,
        score=readable.score.percent if readable.score else None,
        passed=readable.score.passed if readable.score else None,
        marks=[_mark(submission, mark) for given in readable_marks for mark in given],
        subject_id=(submission.subject_id or submission.supplier_id) if may_know_subject else None,
        tied={
            key: outcome
            for key, outcome in record_prefill.outcomes_for(access(), submission).items()
            if key not in readable.withheld
        },
        personal=[key for key in readable.answers if key in readable.personal],
        consents={key: Consent(**agreed._asdict()) for key, agreed in readable.consents.items()},
        erased=readable.erased,
        device_time=submission.device_time and submission.device_time.astimezone(dt.UTC),
        submitted_at=submitted_at and submitted_at.astimezone(dt.UTC),
        done_at=submitted_at and submission.done_at.astimezone(dt.UTC),
        business_day=submission.business_day,
        anonymous=submission.anonymous,
        review=submission.review,
        archived=submission.archived_at is not None,
        delegate_id=submission.delegate_id,
        sections=[
            Section(key=key, state=status.state, review=status.review, holder_id=status.holder_id)
            for key, status in section_progress.of(submission).items()
        ],
        unsent={
            key: table_rows.without_ids(submission.unread[key])
            for turn in own_turns
            for key in turn.open & submission.unread.keys()
        },
    )


One = Data[Submission]
