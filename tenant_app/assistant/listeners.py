"""Background jobs that run and expire the language model's work, and a hook for when a form is published."""

import uuid

from tenant_app.assistant import instruction_chat, llm_jobs
from tenant_app.assistant.models import LLMJob
from tenant_app.core.db.database import db
from tenant_app.core.files import tenant_files
from tenant_app.forms import publishing

publishing.ON_PUBLISH.append(instruction_chat.clear)


@llm_jobs.JOB_QUEUED.listener("assistant", name="call_the_model")
def call_the_model(errand_id: uuid.UUID) -> None:
    if (errand := db.session.get(LLMJob, errand_id)) and errand.result is None:
        llm_jobs.run_job(errand)


@llm_jobs.JOB_EXPIRED.listener(name="delete_errand")
def delete_errand(errand_id: uuid.UUID) -> None:
    if errand := db.session.get(LLMJob, errand_id):
        tenant_files().delete(errand.file_key)
        db.session.delete(errand)
