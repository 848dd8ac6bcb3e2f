"""Anonymizes or deletes submissions once their form's retention period has passed."""

from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.audit.erasure import Reason
from tenant_app.core.database import db
from tenant_app.forms.models import Form
from tenant_app.privacy.models import Sweep
from tenant_app.submissions import erasing, holds
from tenant_app.submissions.expiry import Retention
from tenant_app.submissions.models import Submission

BATCH = 500


def forms() -> Sequence[Form]:
    """Those that a night may have work for. A field can be marked as personal after an anonymizing."""
    has_anonymized = Form.id.in_(sa.select(Submission.form_id).where(Submission.anonymized_at.is_not(None)))
    return db.session.scalars(sa.select(Form).where(Form.retention_days.is_not(None) | has_anonymized)).all()


def next_batch(form: Form, *conditions: sa.ColumnElement[bool]) -> Sequence[Submission]:
    """To anonymize."""
    return erasing.locked(Retention.of(form).to_anonymize, ~holds.IS_HELD, *conditions, most=BATCH)


def anonymize(form: Form, submissions: Sequence[Submission]) -> None:
    erasing.anonymize(submissions, Reason.RETENTION)


def due(form: Form, *conditions: sa.ColumnElement[bool]) -> int:
    rule = Retention.of(form)
    count = sa.select(sa.func.count(Submission.id)).where(Submission.form_id == form.id, *conditions)
    return db.session.scalars(count.where(rule.to_delete | rule.to_anonymize)).one()


def take_batch(sweep: Sweep) -> bool:
    """Returns whether there may be more. The lock keeps a publish from changing the rule meanwhile."""
    form = db.session.get_one(Form, sweep.form_id, with_for_update={"read": True, "key_share": True})
    if batch := erasing.locked(Retention.of(form).to_delete, ~holds.IS_HELD, most=BATCH):
        erasing.delete(batch)
        sweep.deleted += len(batch)
    elif batch := next_batch(form, Submission.id > sweep.after_id):
        anonymize(form, batch)
        sweep.anonymized, sweep.after_id = sweep.anonymized + len(batch), batch[-1].id
    else:
        sweep.held = due(form, holds.IS_HELD)
    return bool(batch)
