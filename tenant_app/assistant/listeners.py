"""Background jobs that run and expire the language model's work, and a hook for when a form is published."""

import uuid

from tenant_app.assistant import llm_jobs
from tenant_app.assistant.models import LLMJob
from tenant_app.core.db.database import db
from tenant_app.core.events import Subscriptions
from tenant_app.core.files import tenant_files

subscriptions = Subscriptions()


@subscriptions.on(llm_jobs.JOB_QUEUED, name="call_the_model", queue="assistant")
def call_the_model(errand_id: uuid.UUID) -> None:
    if (job := db.session.get(LLMJob, errand_id)) and job.result is None:
        llm_jobs.run_job(job)


@subscriptions.on(llm_jobs.JOB_EXPIRED, name="delete_errand")
def delete_errand(errand_id: uuid.UUID) -> None:
    if job := db.session.get(LLMJob, errand_id):
        tenant_files().delete(job.file_key)
        db.session.delete(job)
