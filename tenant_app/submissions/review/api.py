"""Serve the JSON API that reviews, corrects, hands over, archives and trashes submissions."""

import datetime as dt
import uuid
from typing import Annotated, Any

import pydantic
from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Body, Data, Failure, Id, Listing, operation
from tenant_app.forms.permissions import DELETE_SUBMISSIONS, REVIEW
from tenant_app.organizations.tenants.access import everyone_in
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.organizations.tenants.permissions import ENTER, TAKE_PART
from tenant_app.submissions.api import Changes, write_changes
from tenant_app.submissions.models import Act, Review
from tenant_app.submissions.reading import submission_queries, timeline
from tenant_app.submissions.reading.submission_json import One, serialize_submission
from tenant_app.submissions.review import archive_and_trash, bulk_review, decisions, handoffs
from tenant_app.submissions.review.stale_decisions import SeenUntil
from tenant_app.submissions.writing import section_submits
from tenant_app.submissions.writing.write_types import WriteIntent

blueprint = Blueprint("review_api", __name__, url_prefix=WORKSPACE_API)

ONE = "/submissions/<uuid:submission_id>"


class Note(Body):
    note: str = ""


class Decision(Note):
    review: Annotated[Review, pydantic.Strict(False)]
    section: str | None = pydantic.Field(
        None, description="With none: those pending, else all that were sent."
    )
    revision: int | None = pydantic.Field(None, description="How many you have seen. 409 if there are more.")
    seen_until: SeenUntil = None


class Several(Note):
    ids: list[Id]
    step: bulk_review.Step
    seen_until: SeenUntil = None


class Outcome(pydantic.BaseModel):
    done: list[uuid.UUID]
    refused: dict[uuid.UUID, str]


class Archiving(Body):
    archived: bool = True


class Holder(Body):
    user_id: Id | None = pydantic.Field(description="Null takes it back.")


class Witness(Body):
    user_id: Id


class Colleague(pydantic.BaseModel):
    id: uuid.UUID
    name: str


class Change(pydantic.BaseModel):
    old: Any
    new: Any


class HistoryEntry(pydantic.BaseModel):
    at: dt.datetime
    done_at: dt.datetime | None = pydantic.Field(
        None, description="Earlier than `at` if it waited for a signal."
    )
    act: Act
    section: str | None
    by_id: uuid.UUID | None
    to_id: uuid.UUID | None
    note: str
    changes: dict[str, Change]


@blueprint.post(f"{ONE}/review")
@requires(REVIEW)
@operation("Review", HTTP_200=One, HTTP_409=Failure)
def review_submission(submission_id: uuid.UUID, json: Decision) -> One:
    """Approve, reject, ask for changes or send to review."""
    submission = submission_queries.lock_submission(access(), submission_id)
    decisions.decide(
        access(), submission, json.review, json.note, json.section, json.revision, json.seen_until
    )
    return One(data=serialize_submission(submission))


@blueprint.post("/submissions/bulk")
@requires(REVIEW)
@operation("Review", HTTP_200=Data[Outcome])
def review_several(json: Several) -> Data[Outcome]:
    """Take one step for up to 200. Those that are refused do not stop the others."""
    refused = bulk_review.apply_to_each(access(), json.ids, json.step, json.note, json.seen_until)
    done = [submission_id for submission_id in dict.fromkeys(json.ids) if submission_id not in refused]
    return Data[Outcome](
        data=Outcome(done=done, refused={submission_id: str(why) for submission_id, why in refused.items()})
    )


@blueprint.post(f"{ONE}/revisions")
@requires(REVIEW)
@operation("Review", HTTP_200=One, HTTP_409=Failure)
def correct_submission(submission_id: uuid.UUID, json: Changes) -> One:
    """Correct some answers, as a reviewer."""
    submission = submission_queries.lock_submission(access(), submission_id)
    write_changes(access(), submission, WriteIntent.CORRECT, json)
    return One(data=serialize_submission(submission))


@blueprint.get(f"{ONE}/history")
@requires(ENTER)
@operation("Review", HTTP_200=Listing[HistoryEntry])
def read_history(submission_id: uuid.UUID) -> Listing[HistoryEntry]:
    """List its revisions, decisions and hand-offs, oldest first."""
    entries = [
        HistoryEntry(
            **{name: getattr(item.entry, name) for name in ("act", "section", "by_id", "to_id")},
            at=item.entry.created_at.astimezone(dt.UTC),
            done_at=item.timing.done_at.astimezone(dt.UTC),
            note=item.note,
            changes={key: Change(old=old, new=new) for key, (old, new) in item.changes.items()},
        )
        for item in timeline.of(access(), submission_queries.by_id(access(), submission_id))
    ]
    return Listing[HistoryEntry](data=entries)


@blueprint.post(f"{ONE}/archive")
@requires(REVIEW)
@operation("Review", HTTP_200=One)
def archive_submission(submission_id: uuid.UUID, json: Archiving) -> One:
    """Archive it, or take it out of the archive."""
    archive_and_trash.archive(
        access(),
        submission := submission_queries.lock_submission(access(), submission_id),
        archived=json.archived,
    )
    return One(data=serialize_submission(submission))


@blueprint.delete(ONE)
@requires(DELETE_SUBMISSIONS)
@operation("Review", HTTP_204=None)
def trash_submission(submission_id: uuid.UUID) -> tuple[str, int]:
    """Move it to the trash."""
    archive_and_trash.move_to_trash(access(), submission_queries.lock_submission(access(), submission_id))
    return "", 204


@blueprint.post(f"{ONE}/restore")
@requires(DELETE_SUBMISSIONS)
@operation("Review", HTTP_200=One)
def restore_submission(submission_id: uuid.UUID) -> One:
    """Bring it back from the trash."""
    return One(data=serialize_submission(archive_and_trash.restore(access(), submission_id)))


@blueprint.get("/colleagues")
@requires(ENTER)
@operation("Sections", HTTP_200=Listing[Colleague])
def list_colleagues() -> Listing[Colleague]:
    """List the users of this workspace, for hand-offs and for filtering by submitter."""
    users = (member.user for member in everyone_in(access().workspace.id))
    return Listing[Colleague](data=[Colleague(id=user.id, name=user.display_name) for user in users])


@blueprint.post(f"{ONE}/delegate")
@requires(TAKE_PART)
@operation("Sections", HTTP_200=One, HTTP_409=Failure)
def delegate_draft(submission_id: uuid.UUID, json: Holder) -> One:
    """Hand your draft to a colleague, or take it back."""
    handoffs.delegate(
        access(), submission := submission_queries.lock_submission(access(), submission_id), json.user_id
    )
    return One(data=serialize_submission(submission))


@blueprint.post(f"{ONE}/sections/<key>/assign")
@requires(TAKE_PART)
@operation("Sections", HTTP_200=One, HTTP_409=Failure)
def assign_section(submission_id: uuid.UUID, key: str, json: Holder) -> One:
    """Say which colleague fills a section. As its subject, delegate your own."""
    submission = submission_queries.lock_submission(access(), submission_id)
    handoffs.assign(access(), section_submits.status_of(submission, key), json.user_id)
    return One(data=serialize_submission(submission))


@blueprint.post(f"{ONE}/sections/<key>/witness")
@requires(TAKE_PART)
@operation("Sections", HTTP_200=One, HTTP_409=Failure)
def ask_witness(submission_id: uuid.UUID, key: str, json: Witness) -> One:
    """Ask a colleague to witness that the subject refuses their section."""
    submission = submission_queries.lock_submission(access(), submission_id)
    handoffs.ask_witness(access(), section_submits.status_of(submission, key), json.user_id)
    return One(data=serialize_submission(submission))


@blueprint.post(f"{ONE}/sections/<key>/refusal")
@requires(TAKE_PART)
@operation("Sections", HTTP_204=None, HTTP_409=Failure)
def record_refusal(submission_id: uuid.UUID, key: str, json: Note) -> tuple[str, int]:
    """As a witness, record that the subject refused."""
    handoffs.record_refusal(access(), handoffs.for_witness(access(), submission_id, key), json.note)
    return "", 204
