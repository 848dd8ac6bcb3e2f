"""Submit a form one section at a time, and open and close the other sections as that requires."""

from collections.abc import Set

from tenant_app.core.database import db, now
from tenant_app.core.refusals import Invalid, found
from tenant_app.definition.conditions import is_empty
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.submissions import (
    history,
    progress,
    reading,
    recording,
    review_rule,
    revising,
    signatures,
    turns,
    writing_back,
)
from tenant_app.submissions.models import Act, Review, Stage, Status, Submission
from tenant_app.submissions.progress import Standing, State
from tenant_app.submissions.recording import Clock
from tenant_app.submissions.review_rule import Occasion
from tenant_app.tenants.access import Filler

_WORST_FIRST = (Review.CHANGES_REQUESTED, Review.REJECTED, Review.PENDING)


def standing(submission: Submission, key: str) -> Standing:
    """Return the status of the section with this key, or raise `NotFound`."""
    return found(progress.of(submission).get(key))


def send(
    filler: Filler,
    submission: Submission,
    key: str,
    values: reading.Values,
    languages: Languages,
    clock: Clock,
) -> None:
    """Submit one section with these last values. Sending the same again changes nothing, and is no error."""
    recording.hold_policy(submission.form)
    was = standing(submission, key)
    if was.state is State.SENT and _is_replay(filler, was, values, languages):
        return
    turn, definition = turns.for_section(filler, was), submission.questionnaire.definition
    hidden = submission.questionnaire.logic.run(submission.answers).hidden
    seen = progress.sent_keys(submission) if submission.is_draft else definition.questions.keys()
    is_first, stage = not submission.submitted_at, _stage_of(was)
    stage.sent_at, stage.refused = now(), False
    if is_first:
        recording.note_time(submission, clock, languages)
    revising.apply(filler, turn, values, languages, seen, clock)
    if is_first:
        recording.after_sending(submission)
    names_subject = definition.subject_key in was.question_keys if definition.subject_key else is_first
    # A personal link's submission has its subject from the start, and only its first send has to claim them.
    sets_subject = is_first if submission.by_link else (names_subject and not submission.about)
    if sets_subject:
        recording.set_subject(submission)
    review_rule.apply(submission, Occasion.SUBMITTED, was.question_keys, key)
    history.record(submission, Act.SENT, key, done_at=clock.done_at)
    settle(submission, hidden)
    writing_back.write_back(filler, submission)


def send_all(
    filler: Filler, submission: Submission, values: reading.Values, languages: Languages, clock: Clock
) -> None:
    """Submit each of the user's sections that has been given answers, as it opens.

    With no answers at all, submit their next section.
    """
    remaining = dict(values)

    def answered() -> list[turns.Turn]:
        keys = {key for key, value in {**submission.unread, **remaining}.items() if not is_empty(value)}
        return [turn for turn in turns.waiting(filler, submission) if turn.open & keys]

    def is_replay() -> bool:
        return bool(submission.submitted_at) and reading.repeats(filler, submission, remaining, languages)

    ready = answered()
    if not ready and is_replay() and (values or not turns.waiting(filler, submission)):
        return
    ready = ready or turns.next_ones(filler, submission)
    while ready:
        own = {key: remaining.pop(key) for key in ready[0].open & remaining.keys()}
        send(filler, submission, ready[0].section or "", own, languages, clock)
        ready = answered()
    if not is_replay():
        reading.refuse({key: reading.NOT_OPEN for key, value in remaining.items() if not is_empty(value)})


def _is_replay(filler: Filler, was: Standing, values: reading.Values, languages: Languages) -> bool:
    if not turns.holds(filler, was):
        return False
    return reading.repeats(filler, was.submission, values, languages)


def _stage_of(standing: Standing) -> Stage:
    """Return the section's row, adding one if it has none."""
    stages_so_far = standing.submission.stages
    if standing.key not in stages_so_far:
        stages_so_far[standing.key] = Stage(
            key=standing.key, for_subject=standing.section.filled_by == "subject"
        )
    return stages_so_far[standing.key]


def after_correction(submission: Submission, was_hidden: Set[str], changed: Set[str]) -> None:
    """Update the sections after a reviewer's correction.

    Raise if it would hide one that someone else sent.
    """
    for status in progress.of(submission).values():
        if not status.stage or not status.stage.sent_at:
            continue
        if status.state is State.SKIPPED and status.section.filled_by != "author":
            raise Invalid(Message("That would remove a section that someone else has submitted."))
        if status.state is State.SENT:
            review_rule.apply(submission, Occasion.CORRECTED, changed & status.question_keys, status.key)
    settle(submission, was_hidden)


def settle(submission: Submission, was_hidden: Set[str] = frozenset()) -> None:
    """Open and close sections after a change, finish the submission once it is complete, and sum up its
    review.

    `was_hidden` has the fields that were hidden before the change.
    """
    for status in progress.of(submission).values():
        if status.stage and status.state is State.SENT and _lacks_something(status, was_hidden):
            status.stage.review = Review.CHANGES_REQUESTED
            history.record(submission, Act.OPENED, status.key)
    statuses = progress.of(submission).values()
    for status in statuses:
        _open_or_close(status)
    if submission.is_draft and all(status.is_done or status.section.optional for status in statuses):
        submission.status = Status.SUBMITTED
        history.SUBMITTED.emit(submission_id=submission.id)
    reviews = {stage.review for stage in submission.stages.values()}
    is_approved = Review.APPROVED in reviews and not submission.is_draft
    best = Review.APPROVED if is_approved else None
    submission.review = next((review for review in _WORST_FIRST if review in reviews), best)
    db.session.flush()


def _open_or_close(status: Standing) -> None:
    submission, stage = status.submission, status.stage
    if status.state is State.OPEN and (not stage or stage.on_hold):
        _stage_of(status).on_hold = False
        history.record(submission, Act.OPENED, status.key)
    elif stage and status.state is State.SKIPPED:
        del submission.stages[status.key]
        submission.unread = {
            key: typed for key, typed in submission.unread.items() if key not in status.question_keys
        }
    elif stage and status.state is State.LOCKED and not status.is_done:
        stage.on_hold = True
        if not stage.assignee_id and status.question_keys.isdisjoint(submission.unread):
            del submission.stages[status.key]


def _lacks_something(standing: Standing, was_hidden: Set[str]) -> bool:
    """Return whether a section that was sent has come to lack a required answer.

    A change elsewhere can void its signature, or bring a required question of it into view.
    """
    submission = standing.submission
    questions = submission.questionnaire.definition.questions
    shown = standing.question_keys - submission.questionnaire.logic.run(submission.answers).hidden
    unanswered = shown - submission.answers.keys() - {*submission.erased_keys}
    voided = {signature.key for signature in signatures.of(submission)}
    return any(questions[key].required for key in unanswered & (was_hidden | voided))
