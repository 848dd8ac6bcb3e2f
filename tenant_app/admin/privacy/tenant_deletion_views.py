"""Serve the page on which an owner exports the whole organization, and schedules or cancels its deletion."""

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core import inputs
from tenant_app.core.access import requires
from tenant_app.core.database import db
from tenant_app.exports.models import Bundle
from tenant_app.privacy import bundles, leaving
from tenant_app.privacy.bundle_views import follow
from tenant_app.privacy.permissions import CLOSE
from tenant_app.submissions import holds
from tenant_app.submissions.models import Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("leaving", __name__, url_prefix=f"{WORKSPACE_PAGES}/privacy/leaving")


@blueprint.route("", methods=["GET", "POST"])
@requires(CLOSE)
def page() -> ResponseReturnValue:
    """Show the page, and on POST schedule the deletion if the organization's name was typed."""
    if request.method == "POST" and inputs.name_was_typed(access().tenant.name):
        leaving.ask(access())
        return redirect(url_for(".page"))
    submissions = db.session.scalar(sa.select(sa.func.count(Submission.id)))
    shown = render_template("privacy/leaving.html", submissions=submissions, holds=len(holds.listing()))
    return shown, 422 if request.method == "POST" else 200


@blueprint.post("/export")
@requires(CLOSE)
def export() -> ResponseReturnValue:
    return follow(bundles.request(access(), Bundle.ORGANIZATION))


@blueprint.post("/call-off")
@requires(CLOSE)
def call_off() -> ResponseReturnValue:
    leaving.call_off(access())
    flash(gettext("An owner has called the deletion off."))
    return redirect(url_for(".page"))
