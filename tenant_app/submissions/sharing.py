"""One submission that several people fill, item by item, each perhaps offline.

Every answer is kept as a mark, with who gave it and when. The latest mark on an item stands, in whatever
order they arrive. The draft has no author until somebody submits it.
"""

import datetime as dt
import uuid
from collections.abc import Mapping
from typing import Any

from tenant_app.core.database import db, now, store
from tenant_app.definition.fields import Question
from tenant_app.definition.fields.calculated import Calculated
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.definition.text import Languages
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import (
    failures,
    history,
    marks,
    reading,
    recording,
    revising,
    rights,
    signatures,
    turns,
    writing,
)
from tenant_app.submissions.models import Mark, Review, Submission
from tenant_app.submissions.reading import Values
from tenant_app.submissions.recording import Clock
from tenant_app.submissions.turns import Kind, Turn
from tenant_app.tenants.access import Access

Times = Mapping[str, dt.datetime]
"""By key, when the person last touched an item, on their device's clock."""


def is_possible(form: Form, definition: Definition) -> bool:
    """Not where answers are private, or are about whoever gives them."""
    is_common = (
        definition.purpose in ("checklist", "general") and not form.read_audience and not definition.ties
    )
    return is_common and not definition.stages


def begin(access: Access, form: Form, version: FormVersion, task_id: uuid.UUID) -> Submission:
    places = {"workspace_id": access.workspace.id, "form_id": form.id, "version_id": version.id}
    store(submission := Submission(**places, task_id=task_id, shared=True, idempotency_key=uuid.uuid4().hex))
    history.CREATED.emit(submission_id=submission.id)
    return submission


def _writable(access: Access, submission: Submission) -> dict[str, Question]:
    unwritable = rights.of(access, submission).unwritable
    questions = submission.questionnaire.definition.questions
    return {key: one for key, one in questions.items() if key not in unwritable}


def contribute(
    access: Access, submission: Submission, values: Values, times: Times, languages: Languages, clock: Clock
) -> dict[str, Message]:
    """Mark these answers, and return why any could not be read. The submission must be locked.

    A value with no time is one that the page showed and the person left alone. It only fills a gap.
    """
    turns.require_audience(access, submission.form)
    recording.hold_policy(submission.form)
    questions, keys = submission.questionnaire.definition.questions, frozenset(_writable(access, submission))
    stood = {key: given[0].answer for key, given in marks.of(submission).items()}
    unshared = {key for key, one in questions.items() if one.in_person or isinstance(one, Calculated)}
    given = {key: values[key] for key in values.keys() - unshared if key in times or key not in stood}
    read = reading.merged(access, Turn(submission, Kind.CORRECTION, keys, frozenset()), given, languages)
    for key in given.keys() & keys - read.errors.keys():
        if key in read.answers or key in stood:
            _mark(access, submission, key, read.answers.get(key), times.get(key), clock)
    db.session.expire(submission, ["marks"])
    stands = {key: given[0].answer for key, given in marks.of(submission).items()}
    if changes := {key: answer for key, answer in stands.items() if answer != stood.get(key)}:
        if submission.submitted_at:
            _revise(access, submission, changes, stood, languages)
        else:
            submission.answers = {key: answer for key, answer in stands.items() if answer is not None}
            submission.updated_at = now()
            submission.business_day = submission.workspace.business_day(now())
            failures.record(submission, lambda _: failures.Credit(access.user.id, now()))
    return read.errors


def _mark(
    access: Access, submission: Submission, key: str, answer: Any, touched: dt.datetime | None, clock: Clock
) -> None:
    at = clock.corrected(touched or clock.opened)
    if not (mark := next((m for m in submission.marks if (m.key, m.by_id) == (key, access.user.id)), None)):
        mark = Mark(submission_id=submission.id, key=key, by_id=access.user.id)
    elif touched and touched == mark.device_time:
        at = mark.at  # Sent again, perhaps now with its files.
    elif at < mark.at:
        return
    mark.answer, mark.at, mark.device_time = answer, at, touched
    store(mark)


def _revise(
    access: Access,
    submission: Submission,
    changes: dict[str, Any],
    stood: dict[str, Any],
    languages: Languages,
) -> None:
    """Work that arrives after the submit. What is locked, signed or corrected since stays as it is."""
    if submission.form.locks or submission.anonymized_at:
        return
    free = changes.keys() - signatures.covered(submission) - {submission.questionnaire.definition.subject_key}
    values = {key: changes[key] for key in free if submission.answers.get(key) in (None, stood.get(key))}
    before, turn = submission.answers, Turn(submission, Kind.CORRECTION, frozenset(values), frozenset())
    revising.apply(access, turn, values, languages, submission.questionnaire.definition.questions.keys())
    asks = submission.review is Review.APPROVED or recording.asks_for_review(submission, values)
    if asks and submission.answers != before:
        submission.review = Review.PENDING


def is_complete(submission: Submission) -> bool:
    """Whether every item that is required or can fail has an answer."""
    questionnaire = submission.questionnaire
    answers, hidden = questionnaire.logic.run(submission.answers)
    items = {key for key, one in questionnaire.definition.questions.items() if one.required or one.failure()}
    return bool(items) and items - hidden <= answers.keys()


def finish(
    access: Access, submission: Submission, values: Values, languages: Languages, clock: Clock
) -> None:
    """Submit what stands, in this person's name. Of `values` it takes only their signature and consent."""
    writable = _writable(access, submission)
    turn = Turn(submission, Kind.DRAFT, frozenset(writable), frozenset({*writable, *submission.answers}))
    own = {key: one for key, one in values.items() if key in writable and writable[key].in_person}
    submission.author_id = access.user.id
    db.session.flush()
    db.session.expire(submission, ["author"])
    writing.finish(access, turn, own, languages, clock)
    times = [mark.at for given in marks.of(submission).values() for mark in given] or [submission.done_at]
    spent = round((max(times) - min(times)).total_seconds())
    submission.seconds_taken = max(spent, submission.seconds_taken or 0)
