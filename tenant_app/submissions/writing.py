"""Starting, saving and submitting. Each step may be repeated, or raced, without storing anything twice."""

import datetime as dt
from collections.abc import Set
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert
from werkzeug.datastructures import FileStorage

from tenant_app.core.database import db, now
from tenant_app.core.refusals import Conflict, Invalid
from tenant_app.definition.fields.person import PersonField
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages
from tenant_app.directory import people
from tenant_app.forms import versions
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import (
    anonymous,
    attachments,
    consents,
    failures,
    history,
    indexing,
    profiles,
    reading,
    recording,
    revising,
    sections,
    signatures,
    turns,
    writing_back,
)
from tenant_app.submissions.models import Act, Review, Status, Submission
from tenant_app.submissions.reading import Values, refuse
from tenant_app.submissions.recording import UNKNOWN, Clock
from tenant_app.submissions.turns import AlreadySubmitted, Kind, Turn
from tenant_app.tenants.access import Access, Filler

MAX_KEY_LENGTH = 200
REPLAY_WINDOW = dt.timedelta(hours=1)


def check_key(key: str) -> None:
    if not 0 < len(key) <= MAX_KEY_LENGTH:
        raise Invalid.at("idempotency_key", Message("Use 1 to %(limit)s characters.", limit=MAX_KEY_LENGTH))


def start(
    access: Filler, form: Form, key: str, version: FormVersion, tested_as: str | None = None
) -> tuple[Submission, bool]:
    """The user's submission with this idempotency key, locked, and whether it is new."""
    check_key(key)
    if not tested_as:
        turns.require_audience(access, form)
        if versions.questionnaire(version.id).definition.anonymous:
            raise anonymous.KeptOnDevice
    create = insert(Submission).values(
        **_identity(access, form, key), version_id=version.id, tested_as=tested_as
    )
    if created := db.session.scalar(create.on_conflict_do_nothing("submitted_once").returning(Submission)):
        created.is_new = True
        if not tested_as:
            history.CREATED.emit(submission_id=created.id)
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
    """What a new submission starts with, records aside. "Now" is on the workspace's clock."""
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
    """Merge `values` into what is not yet sent; an empty one removes its answer.

    Returns why any could not be read.
    """
    first, *others = turns.next_ones(access, submission)
    keys = first.open.union(*(turn.open for turn in others))
    merged = reading.merged(access, Turn(submission, first.kind, keys, first.needed), values, languages)
    answers, unread = merged.answers, merged.unread
    if first.kind is not Kind.DRAFT:
        # Others can read the answers, so these wait beside them until they are sent.
        typed = {key: merged.answers.get(key, merged.unread.get(key)) for key in values.keys() & keys}
        answers, unread = submission.answers, submission.unread | typed
    if (answers, unread) != (submission.answers, submission.unread):
        submission.answers, submission.unread, submission.updated_at = answers, unread, now()
    return {key: error for key, error in merged.errors.items() if key in values}


def attach(
    access: Filler, submission: Submission, key: str, upload: FileStorage, languages: Languages
) -> None:
    """Add a file to an answer that is not yet sent."""
    is_whole_draft = turns.next_ones(access, submission)[0].kind is Kind.DRAFT
    added = attachments.add(submission, key, upload)
    so_far = (submission.answers | submission.unread).get(key) or ()
    refuse(save(access, submission, {key: [*so_far, added]}, languages))
    if is_whole_draft:
        attachments.prune(submission)


def submit(
    access: Filler, submission: Submission, values: Values, languages: Languages, clock: Clock = UNKNOWN
) -> None:
    """Merge `values` and finish. Sending the same answers again changes nothing, and is no error."""
    recording.hold_policy(submission.form)
    if submission.is_staged:
        sections.send_all(access, submission, values, languages, clock)
    elif submission.is_draft:
        finish(access, turns.for_whole(access, submission), values, languages, clock)
    elif submission.review is Review.CHANGES_REQUESTED:
        revising.send_changes(access, turns.for_whole(access, submission), values, languages)
    elif not _is_replay(access, submission, values, languages, clock):
        raise AlreadySubmitted


def resend(
    access: Filler, submission: Submission, values: Values, languages: Languages, clock: Clock
) -> None:
    """As `submit`, for a request that was made to fill in a new form: it never changes what was sent."""
    if not submission.submitted_at:
        submit(access, submission, values, languages, clock)
    elif not _is_replay(access, submission, values, languages, clock):
        raise AlreadySubmitted


def _is_replay(
    access: Filler, submission: Submission, values: Values, languages: Languages, clock: Clock
) -> bool:
    first, pressed = submission.device_time, clock.sensible.pressed
    # An old draft on another device can be filled in alike on a later day. That is no replay.
    if first and pressed and pressed - first > REPLAY_WINDOW:
        return False
    return reading.repeats(access, submission, values, languages)


def finish(access: Filler, turn: Turn, values: Values, languages: Languages, clock: Clock) -> None:
    follow_through(access, turn.submission, complete(access, turn, values, languages, clock), languages)


def complete(access: Filler, turn: Turn, values: Values, languages: Languages, clock: Clock) -> set[str]:
    """Change only the submission itself, which need not be stored yet. Returns the keys that newly failed."""
    submission = turn.submission
    final = reading.finished(turn, reading.merged(access, turn, values, languages), languages)
    refuse(final.errors)
    submission.answers, submission.unread = final.answers, {}
    submission.erased_keys, submission.anonymized_at = [], None
    submission.status = Status.SUBMITTED
    if submission.questionnaire.definition.review or recording.asks_for_review(submission, final.answers):
        submission.review = None if submission.tested_as else Review.PENDING
    recording.note_time(submission, clock, languages)
    consents.record(submission, languages, final.answers)
    return recording.grade(submission)


def follow_through(access: Filler, submission: Submission, failed: Set[str], languages: Languages) -> None:
    """All that a complete submission causes elsewhere."""
    recording.after_sending(submission)
    recording.set_subject(submission)
    profiles.check_author(access, submission)
    recording.after_failing(submission, failed)
    failures.record(submission, lambda _: failures.Credit(submission.author_id, submission.done_at))
    recording.claim(submission, submission.answers)
    signatures.seal(access, submission, languages, submission.answers)
    attachments.prune(submission)
    if not submission.tested_as:
        indexing.add(submission.form, [submission])
        writing_back.write_back(access, submission)
        history.SUBMITTED.emit(submission_id=submission.id)
    if submission.delegate_id:
        history.record(submission, Act.SENT)


def correct(access: Access, submission: Submission, values: Values, languages: Languages) -> None:
    """By a reviewer. It stays where it is in review, unless a changed answer is one that sends it there."""
    recording.hold_policy(submission.form)
    turn, before = turns.for_correction(access, submission), submission.answers
    hidden = submission.questionnaire.logic.run(before).hidden
    revising.apply(access, turn, values, languages, submission.questionnaire.definition.questions.keys())
    changed = {key for key, answer in submission.answers.items() if answer != before.get(key)}
    if submission.is_staged:
        sections.after_correction(submission, hidden, changed)
    elif submission.review is not Review.CHANGES_REQUESTED and recording.asks_for_review(submission, changed):
        submission.review = Review.PENDING
    writing_back.write_back(access, submission)


def discard(submission: Submission) -> None:
    if submission.submitted_at:
        raise AlreadySubmitted
    if signatures.of(submission):
        raise Conflict(Message("This was submitted before, so it cannot be discarded."))
    attachments.delete_for([submission.id])
    db.session.delete(submission)
