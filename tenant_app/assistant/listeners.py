"""Background jobs that run and expire the language model's work, and a hook for when a form is published."""

import uuid

from tenant_app.assistant import errands, refining
from tenant_app.assistant.models import Errand
from tenant_app.core.database import db
from tenant_app.core.files import tenant_files
from tenant_app.forms import publishing

publishing.ON_PUBLISH.append(refining.clear)


@errands.BEGUN.listener("assistant", name="call_the_model")
def call_the_model(errand_id: uuid.UUID) -> None:
    if (errand := db.session.get(Errand, errand_id)) and errand.result is None:
        errands.carry_out(errand)


@errands.EXPIRED.listener(name="delete_errand")
def delete_errand(errand_id: uuid.UUID) -> None:
    if errand := db.session.get(Errand, errand_id):
        tenant_files().delete(errand.file_key)
        db.session.delete(errand)
