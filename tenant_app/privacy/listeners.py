import uuid

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.core.events import Event
from tenant_app.forms.models import Form
from tenant_app.privacy import retention
from tenant_app.tenants.listeners import TENANT_NIGHT

RETENTION_DUE = Event("form.retention_due")


@TENANT_NIGHT.listener()
def check_retention() -> None:
    for form_id in db.session.scalars(sa.select(Form.id).where(Form.retention_days.is_not(None))).all():
        RETENTION_DUE.emit(form_id=form_id)


@RETENTION_DUE.listener()
def anonymize_batch(form_id: uuid.UUID) -> None:
    """One short transaction for each batch, so that a large form holds up nothing else."""
    form = db.session.get(Form, form_id)
    if form and (batch := retention.next_batch(form)):
        retention.anonymize(form, batch)
        RETENTION_DUE.emit(form_id=form_id)
