"""Changing answers that others can already read. Each change is a revision in the submission's history."""

from collections.abc import Set
from typing import Any

from tenant_app.audit import erasure
from tenant_app.definition.answers import Reading
from tenant_app.definition.conditions import is_empty
from tenant_app.definition.text import Languages
from tenant_app.submissions import (
    claims,
    consents,
    history,
    indexing,
    progress,
    reading,
    recording,
    renders,
    signatures,
    table_rows,
    ties,
    writing_back,
)
from tenant_app.submissions.models import Act, Review, Submission
from tenant_app.submissions.turns import Kind, Turn
from tenant_app.tenants.access import Filler


def apply(filler: Filler, turn: Turn, values: reading.Values, languages: Languages, seen: Set[str]) -> None:
    """Take the turn, or refuse. Changes to the `seen` keys are a revision; any others are first answers."""
    submission, before = turn.submission, turn.submission.answers
    given = {} if turn.kind is Kind.CORRECTION else submission.unread
    signed_anew = {
        key
        for key in signatures.keys_in(submission) & turn.open
        if not is_empty({**given, **values}.get(key))
    }
    merged = reading.merged(filler, turn, values, languages)
    proposed = _sent_only(submission, submission.questionnaire.logic.run(merged.answers).answers)
    voided = signatures.void(submission, _differing(before, proposed).keys() | signed_anew)
    unsigned = {key: answer for key, answer in merged.answers.items() if key not in voided - signed_anew}
    final = reading.finished(turn, Reading(unsigned, merged.unread, merged.errors), languages)
    reading.refuse(final.errors)
    if turn.kind is not Kind.CORRECTION:
        submission.unread = {key: typed for key, typed in submission.unread.items() if key not in turn.needed}
    _store(submission, _sent_only(submission, final.answers), seen, turn.section, {**given, **values})
    erasure.forget_values([submission.id], [f"answers.{key}" for key in voided])
    signatures.seal(filler, submission, languages, signed_anew)
    consents.record(submission, languages, _differing(before, submission.answers))


def void_signatures(submission: Submission, keys: Set[str]) -> None:
    """Those among these keys, and any that covers one of them. They must be given anew."""
    if voided := signatures.void(
        submission, keys & signatures.keys_in(submission) & submission.answers.keys()
    ):
        _store(
            submission,
            {key: one for key, one in submission.answers.items() if key not in voided},
            set(),
            None,
            {},
        )
        erasure.forget_values([submission.id], [f"answers.{key}" for key in voided])


def send_changes(filler: Filler, turn: Turn, values: reading.Values, languages: Languages) -> None:
    """By the author, who was asked for them. It goes back to review."""
    submission = turn.submission
    apply(filler, turn, values, languages, submission.questionnaire.definition.questions.keys())
    submission.review = Review.PENDING
    history.record(submission, Act.SENT)
    writing_back.write_back(filler, submission)


def _sent_only(submission: Submission, answers: dict[str, Any]) -> dict[str, Any]:
    """A calculation in a later section may have a result already, which is not yet an answer."""
    if not submission.is_staged:
        return answers
    sent = progress.sent_keys(submission)
    return {key: answer for key, answer in answers.items() if key in sent}


def _differing(before: dict[str, Any], after: dict[str, Any]) -> dict[str, list[Any]]:
    pairs = {key: [before.get(key), after.get(key)] for key in before.keys() | after.keys()}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


def _store(
    submission: Submission,
    answers: dict[str, Any],
    seen: Set[str],
    section: str | None,
    entered: reading.Values,
) -> None:
    """Files that are no longer listed are kept, since the revision shows them."""
    changes = _differing(submission.answers, answers)
    table_rows.set_answers(submission, answers, entered)
    emptied = {key: old for key, (old, new) in changes.items() if new is None and key in submission.tied}
    submission.prefilled = ties.fingerprints(emptied) | submission.prefilled
    submission.tied = {key: outcome for key, outcome in submission.tied.items() if key not in changes}
    recording.judge(submission)
    claims.release([submission.id], changes)
    recording.claim(submission, changes)
    indexing.renew(submission.form, [submission])
    renders.delete_for([submission.id])
    # A signature that is replaced shows among the void ones, and its drawing is not kept.
    shown = changes.keys() & seen - signatures.keys_in(submission)
    shown -= {key for key, tie in submission.questionnaire.definition.ties.items() if tie.keep == "record"}
    if shown:
        history.record(submission, Act.REVISED, section, changes={key: changes[key] for key in sorted(shown)})
