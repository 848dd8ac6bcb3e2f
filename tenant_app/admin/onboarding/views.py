"""Serve the page on which an owner waits while the set-up form's answers are applied."""

import uuid

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.admin.onboarding import setup_form
from tenant_app.admin.onboarding.models import SetupOutcome
from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db
from tenant_app.core.refusals import NotFound, found
from tenant_app.forms.permissions import FILL
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.submissions.models import IS_SENT, Submission

blueprint = Blueprint("onboarding", __name__, url_prefix=WORKSPACE_PAGES)


@blueprint.app_template_global()
def wizard_url() -> str | None:
    """Return the URL of the set-up form, or None unless it is waiting for this user."""
    return url_for("filling.fill", slug=setup_form.SLUG) if setup_form.is_waiting(access()) else None


def _require_own_submission(submission_id: uuid.UUID) -> None:
    """Raise `NotFound` unless this is a set-up form that the user has submitted here."""
    own = sa.select(Submission).filter_by(
        id=submission_id, workspace_id=access().workspace.id, author_id=access().user.id
    )
    submission = found(db.session.scalar(own.where(IS_SENT)))
    if submission.questionnaire.definition.purpose != "onboarding":
        raise NotFound


@blueprint.get("/set-up/<uuid:submission_id>")
@requires(FILL)
def wait(submission_id: uuid.UUID) -> ResponseReturnValue:
    """Reload each second until the answers are applied. Then list any problems, or else redirect."""
    _require_own_submission(submission_id)
    outcome = db.session.scalar(sa.select(SetupOutcome).filter_by(submission_id=submission_id))
    if outcome and not outcome.problems:
        flash(gettext("You are set up. Try your first form."))
        return redirect(outcome.leads_to)
    return render_template("admin/onboarding/wait.html", outcome=outcome), {} if outcome else {"Refresh": "1"}
