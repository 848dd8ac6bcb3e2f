"""Checks each submitted log, in a background job, for signs that it was filled in without checking."""

import uuid

from tenant_app.core.db.database import db, store
from tenant_app.core.events import Subscriptions
from tenant_app.operations.dashboards import hints
from tenant_app.submissions import history
from tenant_app.submissions.models import Submission

subscriptions = Subscriptions()


@subscriptions.on(
    history.SUBMITTED,
    name="look_for_hints",
    only_if=lambda submission_id: hints.is_a_log(db.session.get_one(Submission, submission_id)),
)
def look_for_hints(submission_id: uuid.UUID) -> None:
    if submission := db.session.get(Submission, submission_id):
        store(*hints.detect(submission))
