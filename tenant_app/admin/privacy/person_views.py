"""Serve the pages on which an admin finds a person, and exports, holds or erases their data."""

import uuid

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, ngettext

from tenant_app.core import inputs, links
from tenant_app.core.access import requires
from tenant_app.core.database import db
from tenant_app.exports.models import Bundle
from tenant_app.privacy import bundles, forgetting, people
from tenant_app.privacy.bundle_views import follow
from tenant_app.privacy.permissions import OVERSEE
from tenant_app.submissions import finding, holds
from tenant_app.submissions.models import Submission
from tenant_app.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("rights", __name__, url_prefix=f"{WORKSPACE_PAGES}/privacy/people")


@blueprint.get("")
@requires(OVERSEE)
def index() -> ResponseReturnValue:
    return render_template(
        "privacy/people.html", matches=people.search(request.args.get("q", "")), most=people.SHOWN
    )


@blueprint.get("/<uuid:person_id>")
@requires(OVERSEE)
def show(person_id: uuid.UUID) -> ResponseReturnValue:
    someone = people.by_id(person_id)
    return render_template(
        "privacy/person.html", someone=someone, person_id=person_id, hold=holds.on_person(someone)
    )


@blueprint.post("/<uuid:person_id>/export")
@requires(OVERSEE)
def export(person_id: uuid.UUID) -> ResponseReturnValue:
    people.by_id(person_id)  # Refuses an unknown person before any job is queued.
    return follow(bundles.request(access(), Bundle.PERSON, person_id))


@blueprint.post("/<uuid:person_id>/hold")
@requires(OVERSEE)
def hold(person_id: uuid.UUID) -> ResponseReturnValue:
    holds.place(access(), people.by_id(person_id), request.form.get("reason", ""))
    return redirect(url_for(".show", person_id=person_id))


@blueprint.post("/<uuid:person_id>/hold/release")
@requires(OVERSEE)
def release(person_id: uuid.UUID) -> ResponseReturnValue:
    people.release(access(), people.by_id(person_id))
    flash(gettext("The hold is released."))
    return redirect(links.local_path(request.form.get("back")))


@blueprint.route("/<uuid:person_id>/erase", methods=["GET", "POST"])
@requires(OVERSEE)
def erase(person_id: uuid.UUID) -> ResponseReturnValue:
    """Preview the erasure, and on POST carry it out if the person's name was typed."""
    someone = people.by_id(person_id)
    if request.method == "POST" and inputs.name_was_typed(someone.name):
        held = len(forgetting.erase(access(), someone).held)
        flash(gettext("The person is erased."))
        if held:
            flash(ngettext("%(num)d kept under a legal hold", "%(num)d kept under a legal hold", held))
        return redirect(url_for(".index"))
    preview = forgetting.preview(access(), someone)
    held_submissions = db.session.scalars(
        sa.select(Submission).where(Submission.id.in_(preview.fates.held), finding.results(access()))
    )
    page = render_template(
        "privacy/erase.html",
        someone=someone,
        person_id=person_id,
        preview=preview,
        held=held_submissions.all(),
    )
    return page, 422 if request.method == "POST" else 200
