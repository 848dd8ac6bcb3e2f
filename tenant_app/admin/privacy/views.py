"""Serve the privacy overview, which lists personal data and its retention, and the list of legal holds."""

import sqlalchemy as sa
from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from tenant_app.core.access import requires
from tenant_app.core.database import db
from tenant_app.core.refusals import found
from tenant_app.privacy import overview, people
from tenant_app.privacy.chores import CHORES
from tenant_app.privacy.permissions import GUARD, OVERSEE
from tenant_app.routines import phrasing
from tenant_app.submissions import finding, holds
from tenant_app.submissions.models import Hold, Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("privacy", __name__, url_prefix=f"{WORKSPACE_PAGES}/privacy")


@blueprint.get("")
@requires(GUARD)
def index() -> ResponseReturnValue:
    return render_template(
        "privacy/index.html",
        period=phrasing.period,
        entries=overview.entries(access()),
        chores=CHORES.values(),
        elsewhere=overview.elsewhere(),
    )


@blueprint.get("/holds")
@requires(GUARD)
def list_holds() -> ResponseReturnValue:
    """List the holds on submissions that the admin may read, and for head-office admins those on people."""
    readable = sa.select(Hold, Submission).join(Submission, Submission.id == Hold.submission_id)
    on_submissions = db.session.execute(
        readable.where(finding.results(access())).order_by(Hold.created_at.desc())
    )
    on_people = [hold for hold in holds.listing() if not hold.submission_id] if access().can(OVERSEE) else []
    return render_template(
        "privacy/holds.html",
        on_submissions=on_submissions.all(),
        on_people=[(hold, people.by_id(found(hold.user_id or hold.person_id))) for hold in on_people],
    )
