"""Publish or archive a form in the background, when its scheduled time comes."""

import uuid

from tenant_app.core.db.database import db
from tenant_app.core.events import Subscriptions
from tenant_app.forms import publishing
from tenant_app.forms.models import Form

subscriptions = Subscriptions()


@subscriptions.on(publishing.FORM_SCHEDULE_DUE, name="publish_or_archive")
def publish_or_archive(form_id: uuid.UUID) -> None:
    if form := db.session.get(Form, form_id, with_for_update=True):
        publishing.apply_due_schedule(form)
