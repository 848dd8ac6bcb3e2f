"""Run the background jobs for nightly retention, and for deleting organizations and unconfirmed users."""

import uuid

from tenant_app.core.database import db
from tenant_app.core.events import Event
from tenant_app.core.scheduler import NIGHT_BEGAN
from tenant_app.exports import requesting
from tenant_app.exports.models import Format
from tenant_app.forms.models import Form
from tenant_app.privacy import bundles, leaving, nights, retention
from tenant_app.privacy.chores import CHORES
from tenant_app.tenants.listeners import TENANT_NIGHT

RETENTION_DUE = Event("form.retention_due")
"""Applies one form's retention without waiting for the night."""

requesting.MAKERS[Format.ZIP] = bundles.make


@TENANT_NIGHT.listener(name="check_retention")
def check_retention() -> None:
    nights.begin([form.id for form in retention.forms()], CHORES)


@RETENTION_DUE.listener(name="anonymize_batch")
def anonymize_batch(form_id: uuid.UUID) -> None:
    if db.session.get(Form, form_id):
        nights.begin([form_id])


@nights.BATCH_DUE.listener("exports", name="sweep_batch")
def sweep_batch(sweep_id: uuid.UUID) -> None:
    """Run one batch of a sweep. It is on the queue for long jobs, where it holds up no mail."""
    nights.take_batch(sweep_id)


@nights.FINISHED.listener(name="mail_summary")
def mail_summary() -> None:
    nights.report()


@leaving.DECIDED.listener(name="tell_of_leaving")
def tell_of_leaving() -> None:
    leaving.tell_admins()


@NIGHT_BEGAN.listener(name="find_leavers")
def find_leavers() -> None:
    for tenant_id in leaving.due():
        leaving.GRACE_ENDED.emit(tenant_id=tenant_id)


@leaving.GRACE_ENDED.listener("exports", name="delete_tenant")
def delete_tenant(tenant_id: uuid.UUID) -> None:
    leaving.delete(tenant_id)


@leaving.DELETED.listener("exports", name="delete_tenants_files")
def delete_tenants_files(tenant_id: uuid.UUID) -> None:
    leaving.delete_files(tenant_id)


@NIGHT_BEGAN.listener(name="delete_unconfirmed_users")
def delete_unconfirmed_users() -> None:
    leaving.delete_unconfirmed()
