"""Taking answers out of submissions for good, with every copy that the inventory knows of.

The caller has taken its turn with `holds`, has locked the submissions, and has left out any that is held.
"""

import uuid
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import sqlalchemy as sa

from tenant_app.audit import erasure
from tenant_app.audit.erasure import Reason
from tenant_app.core import inventory
from tenant_app.core.database import db, now
from tenant_app.core.inventory import Wipe
from tenant_app.definition import scoring
from tenant_app.definition.purposes import PURPOSES
from tenant_app.forms import policy
from tenant_app.submissions import claims, expiry
from tenant_app.submissions.models import Submission


def locked(*conditions: sa.ColumnElement[bool], most: int | None = None) -> Sequence[Submission]:
    """So that no save can put an erased answer back."""
    query = sa.select(Submission).where(*conditions).order_by(Submission.id).limit(most)
    query = query.with_for_update(key_share=True).execution_options(populate_existing=True)
    return db.session.scalars(query).all()


def anonymize(submissions: Iterable[Submission], reason: Reason, also: Collection[str] = ()) -> None:
    """Erase their personal answers, signatures, files and notes. The other answers stay."""
    for alike in _by_version(submissions):
        form, definition = alike[0].form, alike[0].questionnaire.definition
        keys = expiry.erasable(
            definition, [*form.personal_keys, *policy.with_derived(form.field_policy, {*also})]
        )
        for submission in alike:
            if not submission.anonymized_at or keys & submission.answers.keys():
                submission.anonymized_at = now()
        _erase(alike, keys, reason, is_whole=True)
        if PURPOSES[definition.purpose].subject == "new":
            forget_subjects(alike)


def erase_answers(submission: Submission, keys: Collection[str], reason: Reason) -> None:
    """Only these, and what is calculated from them."""
    keys = policy.with_derived(submission.form.field_policy, {*keys})
    _erase([submission], frozenset(keys), reason, is_whole=False)


def delete(submissions: Iterable[Submission]) -> None:
    """The log keeps its entries about them, and none of their values."""
    for alike in _by_version(submissions):
        ids, keys = [one.id for one in alike], frozenset(alike[0].questionnaire.definition.questions)
        _follow(Wipe(alike[0].form_id, ids, keys, is_deletion=True))
        db.session.execute(sa.delete(Submission).where(Submission.id.in_(ids)))
        erasure.forget_rows(ids)


def _by_version(submissions: Iterable[Submission]) -> Iterable[list[Submission]]:
    groups: dict[uuid.UUID, list[Submission]] = defaultdict(list)
    for submission in submissions:
        groups[submission.version_id].append(submission)
    return groups.values()


def _erase(alike: list[Submission], keys: frozenset[str], reason: Reason, *, is_whole: bool) -> None:
    definition, ids = alike[0].questionnaire.definition, [one.id for one in alike]
    erased = {one.id: keys & one.answers.keys() for one in alike}
    unnamed = [one for one in alike if definition.subject_key in erased[one.id]]
    for submission in alike:
        submission.erased_keys = sorted({*submission.erased_keys, *erased[submission.id]})
        submission.failed_keys = [key for key in submission.failed_keys if key not in keys]
        if not erased[submission.id].isdisjoint(scoring.counted(definition)):
            submission.score = None
        for name in ("answers", "unread", "prefilled", "consents"):
            setattr(submission, name, {k: v for k, v in getattr(submission, name).items() if k not in keys})
    forget_subjects(unnamed)
    _follow(Wipe(alike[0].form_id, ids, keys, is_whole))
    erasure.forget_answers(ids, but=definition.questions.keys() - keys)
    erasure.forget_values(ids, ["failed_keys", "score", *(f"consents.{key}" for key in keys)])
    erasure.record(erased, reason)


def forget_subjects(submissions: Collection[Submission]) -> None:
    for submission in submissions:
        submission.subject = submission.supplier = None
    if ids := [one.id for one in submissions]:
        claims.release(ids, [claims.SUBJECT])
        erasure.forget_values(ids, ["subject_id", "supplier_id"])


def _follow(wipe: Wipe) -> None:
    db.session.flush()
    for holding in inventory.holdings():
        if holding.wipe:
            holding.wipe(wipe)
    db.session.flush()
