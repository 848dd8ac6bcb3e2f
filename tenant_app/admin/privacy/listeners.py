"""Run the background jobs for nightly retention, and for deleting organizations and unconfirmed users."""

import uuid

from tenant_app.admin.privacy import data_exports, retention, retention_run, tenant_deletion
from tenant_app.admin.privacy.cleanup import CLEANUP_RULES
from tenant_app.core.db.database import db
from tenant_app.core.events import Event
from tenant_app.core.scheduler import NIGHT_BEGAN
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants.listeners import TENANT_NIGHT
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Format

RETENTION_DUE = Event("form.retention_due")
"""Applies one form's retention without waiting for the night."""

export_jobs.FILE_WRITERS[Format.ZIP] = data_exports.write_zip


@TENANT_NIGHT.listener(name="check_retention")
def check_retention() -> None:
    retention_run.begin([form.id for form in retention.forms_to_check()], CLEANUP_RULES)


@RETENTION_DUE.listener(name="anonymize_batch")
def anonymize_batch(form_id: uuid.UUID) -> None:
    if db.session.get(Form, form_id):
        retention_run.begin([form_id])


@retention_run.BATCH_DUE.listener("exports", name="sweep_batch")
def sweep_batch(sweep_id: uuid.UUID) -> None:
    """Run one batch of a sweep. It is on the queue for long jobs, where it holds up no mail."""
    retention_run.run_batch(sweep_id)


@retention_run.SWEEPS_FINISHED.listener(name="mail_summary")
def mail_summary() -> None:
    retention_run.mail_report()


@tenant_deletion.DELETION_CHANGED.listener(name="tell_of_leaving")
def tell_of_leaving() -> None:
    tenant_deletion.notify_admins()


@NIGHT_BEGAN.listener(name="find_leavers")
def find_leavers() -> None:
    for tenant_id in tenant_deletion.due():
        tenant_deletion.GRACE_ENDED.emit(tenant_id=tenant_id)


@tenant_deletion.GRACE_ENDED.listener("exports", name="delete_tenant")
def delete_tenant(tenant_id: uuid.UUID) -> None:
    tenant_deletion.delete(tenant_id)


@tenant_deletion.TENANT_DELETED.listener("exports", name="delete_tenants_files")
def delete_tenants_files(tenant_id: uuid.UUID) -> None:
    tenant_deletion.delete_files(tenant_id)


@NIGHT_BEGAN.listener(name="delete_unconfirmed_users")
def delete_unconfirmed_users() -> None:
    tenant_deletion.delete_never_signed_in()
