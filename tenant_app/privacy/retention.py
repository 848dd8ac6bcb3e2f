"""Erases the answers to personal fields once a form's retention period has passed."""

from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.actions import fixing
from tenant_app.audit import erasure
from tenant_app.core.database import db, now
from tenant_app.exports import requesting
from tenant_app.forms.models import Form
from tenant_app.submissions import (
    attachments,
    claims,
    history,
    indexing,
    marks,
    renders,
    signatures,
    writing_back,
)
from tenant_app.submissions.models import Submission, overdue
from tenant_app.testimonials import moderating
from tenant_app.webhooks import calling

BATCH = 500


def next_batch(form: Form) -> Sequence[Submission]:
    """Locked, so that no save can put an erased answer back."""
    query = sa.select(Submission).where(overdue(form.id, form.personal_keys, form.retention_days))
    return db.session.scalars(query.limit(BATCH).with_for_update(key_share=True)).all()


def anonymize(form: Form, submissions: Sequence[Submission]) -> None:
    """Erase their personal answers, and the copies in logs, revisions, indexes, PDFs and exports."""
    personal = set(form.personal_keys)
    for submission in submissions:
        if submission.questionnaire.definition.subject_key in personal & submission.answers.keys():
            submission.subject_id = submission.supplier_id = None
            claims.release([submission.id], [claims.SUBJECT])
        submission.erased_keys = sorted({*submission.erased_keys, *(personal & submission.answers.keys())})
        submission.failed_keys = [key for key in submission.failed_keys if key not in personal]
        submission.answers = {key: value for key, value in submission.answers.items() if key not in personal}
        submission.unread = {key: value for key, value in submission.unread.items() if key not in personal}
        submission.anonymized_at = now()
    ids = [submission.id for submission in submissions]
    erasure.forget_values(ids, ["failed_keys", "subject_id", *(f"answers.{key}" for key in personal)])
    attachments.delete_for(ids, personal)
    signatures.erase(ids, personal)
    claims.release(ids, personal)
    history.erase(ids, personal)
    marks.erase(ids, personal)
    writing_back.erase(submissions, personal)
    fixing.erase(ids, personal)
    indexing.renew(form, [one for one in submissions if one.submitted_at])
    moderating.erase(ids)
    calling.forget_replies(ids)
    requesting.expire_for(form)
    renders.delete_for(ids)
