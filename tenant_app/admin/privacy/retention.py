"""Anonymize or delete a form's submissions, in batches, once its retention period has passed."""

from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.admin.privacy.models import Sweep
from tenant_app.core.db.database import db
from tenant_app.forms.models import Form
from tenant_app.recordkeeping.audit.log_erasure import ErasureReason
from tenant_app.submissions.erasure import answer_erasure, legal_holds
from tenant_app.submissions.erasure.retention_rules import Retention
from tenant_app.submissions.models import Submission

BATCH = 500


def forms_to_check() -> Sequence[Form]:
    """Return the forms that have a retention period, or have anonymized submissions.

    The latter need checking because a field can be marked as personal after a submission was anonymized.
    """
    has_anonymized = Form.id.in_(sa.select(Submission.form_id).where(Submission.anonymized_at.is_not(None)))
    return db.session.scalars(sa.select(Form).where(Form.retention_days.is_not(None) | has_anonymized)).all()


def next_batch(form: Form, *conditions: sa.ColumnElement[bool]) -> Sequence[Submission]:
    """Lock and return a batch of the submissions that are due to be anonymized and are not held."""
    return answer_erasure.lock_where(
        Retention.of(form).to_anonymize, ~legal_holds.IS_HELD, *conditions, most=BATCH
    )


def anonymize(form: Form, submissions: Sequence[Submission]) -> None:
    """Erase the personal answers of a batch of the form's submissions. Each submission knows its own form."""
    answer_erasure.anonymize(submissions, ErasureReason.RETENTION)


def count_due(form: Form, *conditions: sa.ColumnElement[bool]) -> int:
    """Count the form's submissions that meet the conditions and are due to be anonymized or deleted."""
    rule = Retention.of(form)
    count = sa.select(sa.func.count(Submission.id)).where(Submission.form_id == form.id, *conditions)
    return db.session.scalars(count.where(rule.to_delete | rule.to_anonymize)).one()


def process_batch(sweep: Sweep) -> bool:
    """Delete or anonymize one batch and add it to the sweep's counts. Return whether there may be more."""
    # The lock keeps a publish from changing the retention rule meanwhile.
    form = db.session.get_one(Form, sweep.form_id, with_for_update={"read": True, "key_share": True})
    if batch := answer_erasure.lock_where(Retention.of(form).to_delete, ~legal_holds.IS_HELD, most=BATCH):
        answer_erasure.delete(batch)
        sweep.deleted += len(batch)
    elif batch := next_batch(form, Submission.id > sweep.after_id):
        anonymize(form, batch)
        sweep.anonymized, sweep.after_id = sweep.anonymized + len(batch), batch[-1].id
    else:
        sweep.held = count_due(form, legal_holds.IS_HELD)
    return bool(batch)
