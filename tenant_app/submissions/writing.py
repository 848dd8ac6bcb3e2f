"""Starting, saving and submitting. Each step may be repeated, or raced, without storing anything twice."""

import datetime as dt
import uuid
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert
from werkzeug.datastructures import FileStorage

from tenant_app.core.database import db, now
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition.answers import Reading
from tenant_app.definition.fields.person import NOT_LISTED, PersonField
from tenant_app.definition.fields.uploads import NOT_UPLOADED, Uploads
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages
from tenant_app.directory import people
from tenant_app.forms.models import Form, FormVersion, keys_marked
from tenant_app.submissions import attachments, claims, filters, rights, signatures
from tenant_app.submissions.models import Status, Submission
from tenant_app.tenants.access import Access, Filler

MAX_KEY_LENGTH = 200
REPLAY_WINDOW = dt.timedelta(hours=1)

Values = Mapping[str, Any]


class AlreadySubmitted(Conflict):
    code = "SUBMISSION_ALREADY_SUBMITTED"
    message = Message("This has already been submitted, and cannot be changed.")


def start(
    access: Filler, form: Form, key: str, version: FormVersion, tested_as: str | None = None
) -> tuple[Submission, bool]:
    """The user's submission with this idempotency key, locked, and whether it is new."""
    if not 0 < len(key) <= MAX_KEY_LENGTH:
        raise Invalid.at("idempotency_key", Message("Use 1 to %(limit)s characters.", limit=MAX_KEY_LENGTH))
    create = insert(Submission).values(
        **_identity(access, form, key), version_id=version.id, tested_as=tested_as
    )
    if created := db.session.scalar(create.on_conflict_do_nothing("submitted_once").returning(Submission)):
        return created, True
    if submission := known(access, form, key):
        return submission, False
    raise Conflict(Message("That draft has just been discarded. Try again."))


def known(access: Filler, form: Form, key: str) -> Submission | None:
    query = sa.select(Submission).filter_by(**_identity(access, form, key))
    return db.session.scalar(query.with_for_update(key_share=True))


def _identity(access: Filler, form: Form, key: str) -> dict[str, object]:
    return {
        "author_id": access.user and access.user.id,
        "form_id": form.id,
        "workspace_id": access.workspace.id,
        "idempotency_key": key,
    }


def defaults(access: Filler, definition: Definition, unwritable: frozenset[str]) -> dict[str, Any]:
    """What a new submission starts with. "Now" is on the workspace's clock."""
    questions = [
        one for key, one in definition.questions.items() if one.default is not None and key not in unwritable
    ]
    me = (
        {"name": access.user.display_name, "email": access.user.email or ""}
        if access.user
        else {"name": "", "email": ""}
    )
    if (
        isinstance(access, Access)
        and any(isinstance(question, PersonField) for question in questions)
        and (person := people.own(access))
    ):
        me["person"] = str(person.id)
    values = {
        question.key: question.starting_value(access.workspace.local(now()), me) for question in questions
    }
    return {key: value for key, value in values.items() if value not in (None, "")}


def save(access: Filler, submission: Submission, values: Values, languages: Languages) -> dict[str, Message]:
    """Merge `values` into a draft; an empty one removes its answer. Returns why any could not be read."""
    if not submission.is_draft:
        raise AlreadySubmitted
    reading = _merged(access, submission, values, languages)
    if (reading.answers, reading.unread) != (submission.answers, submission.unread):
        submission.answers, submission.unread, submission.updated_at = reading.answers, reading.unread, now()
    return {key: error for key, error in reading.errors.items() if key in values}


def attach(
    access: Filler, submission: Submission, key: str, upload: FileStorage, languages: Languages
) -> None:
    """Add a file to a draft's answer."""
    if not submission.is_draft:
        raise AlreadySubmitted
    added = attachments.add(submission, key, upload)
    refuse(save(access, submission, {key: [*submission.answers.get(key, ()), added]}, languages))
    attachments.prune(submission)


def hold_policy(form: Form) -> None:
    """Wait for any publish under way and hold off the next, so that the policy read is the one in force."""
    db.session.refresh(form, ["field_policy", "first_submitted_at"], {"read": True, "key_share": True})


def submit(
    access: Filler,
    submission: Submission,
    values: Values,
    languages: Languages,
    device_time: dt.datetime | None = None,
) -> None:
    """Merge `values` and finish. Sending the same answers again changes nothing, and is no error."""
    hold_policy(submission.form)
    # A clock that makes no sense is no reason to refuse the answers.
    device_time = (
        device_time if device_time and device_time.tzinfo and 2000 <= device_time.year < 3000 else None
    )
    questionnaire = submission.questionnaire
    excused = rights.of(access, submission).unwritable
    final = questionnaire.finish(_merged(access, submission, values, languages), excused)
    if not submission.is_draft:
        first = submission.device_time
        # An old draft on another device can be filled in alike on a later day. That is no replay.
        is_later = first and device_time and device_time - first > REPLAY_WINDOW
        if is_later or final.answers != submission.answers or final.errors.keys() & values.keys():
            raise AlreadySubmitted
        return
    refuse(final.errors)
    submission.answers, submission.unread = final.answers, {}
    submission.failed_keys = sorted(questionnaire.logic.failed(final.answers))
    submission.erased_keys, submission.anonymized_at = [], None
    submission.status = Status.SUBMITTED
    submission.submitted_at = submission.updated_at = now()
    submission.device_time = device_time
    _set_subject(access, submission)
    if not submission.tested_as:
        submission.form.first_submitted_at = submission.form.first_submitted_at or now()
        filters.index(submission.form, [submission])
    _claim(submission)
    signatures.seal(access, submission, languages)
    attachments.prune(submission)


def discard(submission: Submission) -> None:
    if not submission.is_draft:
        raise AlreadySubmitted
    if signatures.of(submission):
        raise Conflict(Message("This was submitted before, so it cannot be discarded."))
    attachments.delete_for([submission.id])
    db.session.delete(submission)


def refuse(errors: Mapping[str, Message]) -> None:
    if errors:
        raise Invalid(errors={f"values.{key}": [error] for key, error in errors.items()})


def _merged(access: Filler, submission: Submission, values: Values, languages: Languages) -> Reading:
    closed = rights.of(access, submission).unwritable
    entered = {key: value for key, value in {**submission.unread, **values}.items() if key not in closed}
    reading = submission.questionnaire.read(entered, languages)
    _name_people(access, submission, reading)
    _describe_files(submission, reading)
    kept = {
        key: answer for key, answer in submission.answers.items() if key not in entered and key not in closed
    }
    forbidden = {
        key: Message("Your role may not answer this.")
        for key in closed
        if values.get(key) not in (None, "", [])
    }
    return Reading(kept | reading.answers, reading.unread, reading.errors | forbidden)


def _name_people(access: Filler, submission: Submission, reading: Reading) -> None:
    for key, answer in list(reading.answers.items()):
        if not isinstance(submission.questionnaire.definition.questions[key], PersonField):
            continue
        if not submission.is_draft and submission.answers.get(key, {}).get("id") == answer["id"]:
            reading.answers[key] = submission.answers[
                key
            ]  # A replay, after which they may have been renamed.
        elif isinstance(access, Access) and (person := people.by_id(access, uuid.UUID(answer["id"]))):
            answer["name"] = person.name
        else:
            reading.unread[key], reading.errors[key] = reading.answers.pop(key)["id"], NOT_LISTED


def _describe_files(submission: Submission, reading: Reading) -> None:
    for key, answer in list(reading.answers.items()):
        if isinstance(submission.questionnaire.definition.questions[key], Uploads):
            kept = attachments.described(submission, key)
            if all(one["id"] in kept for one in answer):
                reading.answers[key] = [kept[one["id"]] for one in answer]
            else:
                del reading.answers[key]
                reading.errors[key] = NOT_UPLOADED


def _set_subject(access: Filler, submission: Submission) -> None:
    definition = submission.questionnaire.definition
    rule = PURPOSES[definition.purpose].subject
    if named := submission.answers.get(definition.subject_key or ""):
        submission.subject_id = uuid.UUID(named["id"])
    elif rule == "named":
        raise Invalid(Message("Your role may not say whom this form is about."))
    elif rule == "author" and access.user and not submission.tested_as:
        submission.subject_id = people.for_user(access.workspace.id, access.user).id
    db.session.flush()
    db.session.expire(submission, ["subject"])


def _claim(submission: Submission) -> None:
    definition = submission.questionnaire.definition
    keys = keys_marked(rights.policy_of(submission), "unique")
    taken = claims.stake(
        submission, [*keys, claims.SUBJECT] if PURPOSES[definition.purpose].once_per_subject else keys
    )
    if claims.SUBJECT in taken:
        once = Message("This form takes one submission for each person, and has this one already.")
        raise Invalid.at(f"values.{definition.subject_key}" if definition.subject_key else "subject", once)
    refuse(dict.fromkeys(sorted(taken), Message("Another submission already has this answer.")))
