"""Apply the answers to the set-up form, in a job, once it has been submitted."""

import uuid

import sqlalchemy as sa

from tenant_app.admin.onboarding.models import SetupOutcome
from tenant_app.admin.onboarding.organization_setup import OrganizationSetup
from tenant_app.core import language
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, store
from tenant_app.core.events import Subscriptions
from tenant_app.core.web.site_urls import path_for
from tenant_app.organizations.tenants.access import access_of
from tenant_app.recordkeeping.trash import trash
from tenant_app.submissions import history
from tenant_app.submissions.models import Submission

subscriptions = Subscriptions()


def _is_onboarding(submission_id: uuid.UUID) -> bool:
    return db.session.get_one(Submission, submission_id).questionnaire.definition.purpose == "onboarding"


@subscriptions.on(history.SUBMITTED, name="apply_answers", only_if=_is_onboarding)
def apply_answers(submission_id: uuid.UUID) -> None:
    """Apply a submission's answers once, and only if an admin of the head office gave them."""
    submission = db.session.get(Submission, submission_id, with_for_update={"key_share": True})
    if not submission or db.session.scalar(sa.select(SetupOutcome).filter_by(submission_id=submission_id)):
        return
    home = path_for("workspace.home", workspace_id=submission.workspace_id)
    outcome = SetupOutcome(submission_id=submission_id, leads_to=home, problems=[])
    db.session.refresh(submission.form, with_for_update={"key_share": True})
    access = access_of(submission.author_id, submission.workspace_id)
    if access and access.sees_everywhere and not access.tenant.is_system and not submission.form.deleted_at:
        with scope.within(actor_id=access.user.id), language.override(submission.language or "en"):
            # Trash the set-up form first, to free its place under the plan's limit on forms.
            trash.discard(submission.form)
            application = OrganizationSetup(access, submission.answers)
            outcome.leads_to, outcome.problems = application.run(), application.problems
    store(outcome)
