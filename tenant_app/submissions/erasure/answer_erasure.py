"""Remove answers or whole submissions for good, with every copy that other tables keep.

The personal-data inventory says which tables those are. The caller has called `legal_holds.lock_erasures`,
has locked the submissions, and has left out any that is held.
"""

import uuid
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import sqlalchemy as sa

from tenant_app.core import data_inventory
from tenant_app.core.data_inventory import AnswerWipe
from tenant_app.core.db.database import db, now
from tenant_app.definition import scoring
from tenant_app.definition.purposes import PURPOSES
from tenant_app.forms import policy
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.recordkeeping.audit.log_erasure import ErasureReason
from tenant_app.submissions.erasure import person_mentions, retention_rules, subject_removal
from tenant_app.submissions.models import Submission
from tenant_app.submissions.writing import unique_answers


def lock_where(*conditions: sa.ColumnElement[bool], most: int | None = None) -> Sequence[Submission]:
    """Lock and return the matching submissions, so that no save can put an erased answer back."""
    query = sa.select(Submission).where(*conditions).order_by(Submission.id).limit(most)
    query = query.with_for_update(key_share=True).execution_options(populate_existing=True)
    return db.session.scalars(query).all()


def anonymize(submissions: Iterable[Submission], reason: ErasureReason, also: Collection[str] = ()) -> None:
    """Erase the submissions' personal answers, signatures, files and notes, and the answers in `also`."""
    for group in _by_version(submissions):
        form, definition = group[0].form, group[0].questionnaire.definition
        keys = retention_rules.erasable_keys(
            definition, [*form.personal_keys, *policy.with_derived(form.field_policy, {*also})]
        )
        for submission in group:
            if not submission.anonymized_at or keys & submission.answers.keys():
                submission.anonymized_at = now()
        _erase(group, keys, reason, is_whole=True)
        made_its_subject = PURPOSES[definition.purpose].subject == "new"
        forget_subjects(group if made_its_subject else list(filter(_lost_subjects_answer, group)))


def erase_answers(submission: Submission, keys: Collection[str], reason: ErasureReason) -> None:
    """Erase only these answers, and what is derived from them."""
    keys = policy.with_derived(submission.form.field_policy, {*keys})
    _erase([submission], frozenset(keys), reason, is_whole=False)
    if _lost_subjects_answer(submission):
        forget_subjects([submission])


def _lost_subjects_answer(submission: Submission) -> bool:
    return submission.questionnaire.definition.subject_key in submission.erased_keys


def delete(submissions: Iterable[Submission]) -> None:
    """Delete the submissions. The change log keeps its entries about them, and none of their values."""
    for group in _by_version(submissions):
        ids, keys = (
            [submission.id for submission in group],
            frozenset(group[0].questionnaire.definition.questions),
        )
        subject_removal.hide_in_log(group)
        _wipe_copies(AnswerWipe(group[0].form_id, ids, keys, is_deletion=True))
        db.session.execute(sa.delete(Submission).where(Submission.id.in_(ids)))
        log_erasure.forget_rows(ids)


def _by_version(submissions: Iterable[Submission]) -> Iterable[list[Submission]]:
    groups: dict[uuid.UUID, list[Submission]] = defaultdict(list)
    for submission in submissions:
        groups[submission.version_id].append(submission)
    return groups.values()


def _erase(group: list[Submission], keys: frozenset[str], reason: ErasureReason, *, is_whole: bool) -> None:
    """Erase these answers from submissions that are all of one version."""
    definition, ids = group[0].questionnaire.definition, [submission.id for submission in group]
    erased = {submission.id: keys & submission.answers.keys() for submission in group}
    for submission in group:
        submission.erased_keys = sorted({*submission.erased_keys, *erased[submission.id]})
        submission.failed_keys = [key for key in submission.failed_keys if key not in keys]
        if not erased[submission.id].isdisjoint(scoring.scored_questions(definition)):
            submission.score = None
        for name in ("answers", "unread", "prefilled", "consents"):
            setattr(submission, name, {k: v for k, v in getattr(submission, name).items() if k not in keys})
    _wipe_copies(AnswerWipe(group[0].form_id, ids, keys, is_whole))
    log_erasure.forget_answers(ids, but=definition.questions.keys() - keys)
    log_erasure.forget_values(ids, ["failed_keys", "score", *(f"consents.{key}" for key in keys)])
    log_erasure.log_erased_answers(erased, reason)


def forget_subjects(submissions: Collection[Submission]) -> None:
    """Unlink the submissions from the people or suppliers whom they are about.

    A person's name also goes from the answers that are just that, and from the record of who did what.
    """
    if not (ids := [submission.id for submission in submissions]):
        return
    subjects = list(subject_removal.identify(submissions))
    for subject in subjects:
        submission = subject.submission
        if keys := policy.with_derived(submission.form.field_policy, subject.naming_keys()):
            _erase([submission], frozenset(keys), ErasureReason.SUBJECT, is_whole=False)
        person_mentions.forget_earlier_answers(subject.identity, [submission.id])
    for submission in submissions:
        submission.subject = submission.supplier = None
    unique_answers.release(ids, [unique_answers.SUBJECT])
    log_erasure.forget_values(ids, ["subject_id", "supplier_id"])
    subject_removal.remove(subjects)


def _wipe_copies(wipe: AnswerWipe) -> None:
    db.session.flush()
    for holding in data_inventory.declarations():
        if holding.wipe:
            holding.wipe(wipe)
    db.session.flush()
