"""Submit a draft in one piece: check and mark the submission, then do all that follows from it.

The two halves are apart, so that a form that arrives whole can be finished in memory and inserted once.
"""

from collections.abc import Set

from tenant_app.definition.text import Languages
from tenant_app.submissions import (
    attachments,
    consents,
    failures,
    history,
    indexing,
    profiles,
    reading,
    recording,
    review_rule,
    signatures,
    table_rows,
    writing_back,
)
from tenant_app.submissions.models import Act, Status, Submission
from tenant_app.submissions.reading import Values
from tenant_app.submissions.recording import Clock
from tenant_app.submissions.review_rule import Occasion
from tenant_app.submissions.turns import Turn
from tenant_app.tenants.access import Filler


def finish(access: Filler, turn: Turn, values: Values, languages: Languages, clock: Clock) -> None:
    """Submit a stored draft with these last values, or raise `Invalid`."""
    before = failures.counted_items(turn.submission)
    failed = complete(access, turn, values, languages, clock)
    follow_through(access, turn.submission, failed, languages, before)


def complete(access: Filler, turn: Turn, values: Values, languages: Languages, clock: Clock) -> set[str]:
    """Check the answers, mark the submission as submitted, and return the keys that newly failed.

    This changes only the submission itself, which need not be stored yet.
    """
    submission = turn.submission
    final = reading.finished(turn, reading.merged(access, turn, values, languages), languages)
    reading.refuse(final.errors)
    table_rows.set_answers(submission, final.answers, {**submission.unread, **values})
    submission.unread, submission.writers = {}, {}
    submission.erased_keys, submission.anonymized_at = [], None
    submission.status = Status.SUBMITTED
    review_rule.apply(submission, Occasion.SUBMITTED, final.answers)
    recording.note_time(submission, clock, languages)
    consents.record(submission, languages, final.answers)
    return recording.grade(submission)


def follow_through(
    access: Filler,
    submission: Submission,
    failed: Set[str],
    languages: Languages,
    before: failures.Items | None = None,
) -> None:
    """Count it for its task, set its subject, record failures, seal signatures, index it and emit SUBMITTED.

    `before` has the items that counted already, as those of a shared checklist do.
    """
    recording.after_sending(submission)
    recording.set_subject(submission)
    profiles.check_author(access, submission)
    recording.after_failing(submission, failed)
    failures.record(submission, before or {}, failures.Credit.of(access, submission.done_at))
    recording.claim(submission, submission.answers)
    signatures.seal(access, submission, languages, submission.answers, submission.done_at)
    attachments.prune(submission)
    if not submission.tested_as:
        indexing.add(submission.form, [submission])
        writing_back.write_back(access, submission)
        history.SUBMITTED.emit(submission_id=submission.id)
    if submission.delegate_id:
        history.record(submission, Act.SENT, done_at=submission.done_at)
