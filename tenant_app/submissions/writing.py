"""Starting, saving and submitting. Each step may be repeated, or raced, without storing anything twice."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core.database import db, now
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition.answers import Reading
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms import versions
from tenant_app.forms.models import Form
from tenant_app.submissions.models import Status, Submission
from tenant_app.tenants.access import Access

MAX_KEY_LENGTH = 200


class AlreadySubmitted(Conflict):
    code = "SUBMISSION_ALREADY_SUBMITTED"
    message = Message("This has already been submitted, and cannot be changed.")


def start(access: Access, form: Form, key: str, version: int | None = None) -> tuple[Submission, bool]:
    """The user's submission with this idempotency key, locked, and whether it is new."""
    if not 0 < len(key) <= MAX_KEY_LENGTH:
        raise Invalid.at("idempotency_key", Message("Use 1 to %(limit)s characters.", limit=MAX_KEY_LENGTH))
    identity = {
        "author_id": access.user.id,
        "form_id": form.id,
        "workspace_id": access.workspace.id,
        "idempotency_key": key,
    }
    create = insert(Submission).values(**identity, version_id=versions.to_fill(form, version).id)
    if created := db.session.scalar(create.on_conflict_do_nothing("submitted_once").returning(Submission)):
        return created, True
    known = sa.select(Submission).filter_by(**identity).with_for_update(key_share=True)
    return db.session.scalars(known).one(), False


def save(submission: Submission, values: Mapping[str, Any], languages: Languages) -> dict[str, Message]:
    """Merge `values` into a draft; an empty one removes its answer. Returns why any could not be read."""
    if not submission.is_draft:
        raise AlreadySubmitted
    reading = _merged(submission, values, languages)
    if (reading.answers, reading.unread) != (submission.answers, submission.unread):
        submission.answers, submission.unread, submission.updated_at = reading.answers, reading.unread, now()
    return {key: error for key, error in reading.errors.items() if key in values}


def submit(submission: Submission, values: Mapping[str, Any], languages: Languages) -> None:
    """Merge `values` and finish. Sending the same answers again changes nothing, and is no error."""
    questionnaire = submission.questionnaire
    final = questionnaire.finish(_merged(submission, values, languages))
    if not submission.is_draft:
        if final.answers != submission.answers or final.errors.keys() & values.keys():
            raise AlreadySubmitted
        return
    refuse(final.errors)
    submission.answers, submission.unread = final.answers, {}
    submission.failed_keys = sorted(questionnaire.logic.failed(final.answers))
    submission.erased_keys, submission.anonymized_at = [], None
    submission.status = Status.SUBMITTED
    submission.submitted_at = submission.updated_at = now()


def discard(submission: Submission) -> None:
    if not submission.is_draft:
        raise AlreadySubmitted
    db.session.delete(submission)


def refuse(errors: Mapping[str, Message]) -> None:
    if errors:
        raise Invalid(errors={f"values.{key}": [error] for key, error in errors.items()})


def _merged(submission: Submission, values: Mapping[str, Any], languages: Languages) -> Reading:
    entered = {**submission.unread, **values}
    reading = submission.questionnaire.read(entered, languages)
    kept = {key: answer for key, answer in submission.answers.items() if key not in entered}
    return Reading(kept | reading.answers, reading.unread, reading.errors)
