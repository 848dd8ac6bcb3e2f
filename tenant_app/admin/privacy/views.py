"""Serve the privacy overview, which lists personal data and its retention, and the list of legal holds."""

import sqlalchemy as sa
from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from tenant_app.admin.privacy import person_lookup, personal_fields
from tenant_app.admin.privacy.cleanup import CLEANUP_RULES
from tenant_app.admin.privacy.permissions import MANAGE_PERSON_PRIVACY, MANAGE_SUBMISSION_PRIVACY
from tenant_app.core.authorization import requires
from tenant_app.core.db.database import db
from tenant_app.core.refusals import found
from tenant_app.operations.routines import schedule_text
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.submissions.erasure import legal_holds
from tenant_app.submissions.models import LegalHold, Submission
from tenant_app.submissions.reading import submission_queries

blueprint = Blueprint("privacy", __name__, url_prefix=f"{WORKSPACE_PAGES}/privacy")


@blueprint.get("")
@requires(MANAGE_SUBMISSION_PRIVACY)
def index() -> ResponseReturnValue:
    return render_template(
        "admin/privacy/index.html",
        period=schedule_text.period,
        entries=personal_fields.entries(access()),
        chores=CLEANUP_RULES.values(),
        elsewhere=personal_fields.other_personal_data(),
    )


@blueprint.get("/holds")
@requires(MANAGE_SUBMISSION_PRIVACY)
def list_holds() -> ResponseReturnValue:
    """List the holds on submissions that the admin may read, and for head-office admins those on people."""
    readable = sa.select(LegalHold, Submission).join(Submission, Submission.id == LegalHold.submission_id)
    on_submissions = db.session.execute(
        readable.where(submission_queries.is_readable_result(access())).order_by(LegalHold.created_at.desc())
    )
    on_people = (
        [hold for hold in legal_holds.listing() if not hold.submission_id]
        if access().can(MANAGE_PERSON_PRIVACY)
        else []
    )
    return render_template(
        "admin/privacy/holds.html",
        on_submissions=on_submissions.all(),
        on_people=[(hold, person_lookup.by_id(found(hold.user_id or hold.person_id))) for hold in on_people],
    )
