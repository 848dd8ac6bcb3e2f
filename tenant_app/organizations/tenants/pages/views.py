"""Serve a workspace's home address, and the settings pages of workspaces and organizations."""

import uuid

from flask import Blueprint, Response, flash, redirect, render_template, session, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.authorization import requires
from tenant_app.core.refusals import found
from tenant_app.core.web import same_names
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import brand, tenancy, workspace_switcher
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access, may_visit
from tenant_app.organizations.tenants.models import Tenant
from tenant_app.organizations.tenants.pages.page_forms import (
    LocationStatus,
    TenantSettings,
    WorkspaceSettings,
)
from tenant_app.organizations.tenants.permissions import ENTER, MANAGE_TENANT, MANAGE_WORKSPACE

blueprint = Blueprint("workspace", __name__, url_prefix=WORKSPACE_PAGES)
blueprint.add_app_template_global(brand.accent)


@blueprint.get("")
@requires(ENTER)
def home() -> ResponseReturnValue:
    """Remember the visit, and redirect to the first home page that the user may open."""
    session["workspace"] = str(access().workspace.id)
    workspace_switcher.record_visit(access())
    homes = ("console.tenants", "dashboards.home", "filling.index", "submissions.own")
    return redirect(url_for(next(filter(may_visit, homes))))


def _warns_of_same_name(form: WorkspaceSettings, present_name: str = "") -> bool:
    """Warn if the form gives a location the name of another, and return whether it did."""
    name = form.name.data
    if same_names.are_same(name, present_name):
        return False
    # Two people who add the same location at once take turns, and the second is warned.
    tenancy.lock_tenant()
    twin = next((place for place in tenancy.workspaces() if same_names.are_same(name, place.name)), None)
    if not twin:
        return False
    if twin.is_archived:
        message = Message("An archived location is already called “%(name)s”.", name=twin.name)
    else:
        message = Message("There is already a location called “%(name)s”.", name=twin.name)
    return form.warns_of_same_name(name, message)


@blueprint.route("/settings", methods=["GET", "POST"])
@requires(MANAGE_WORKSPACE)
def settings() -> ResponseReturnValue:
    form = WorkspaceSettings(obj=access().workspace)
    if form.validate_on_submit() and not _warns_of_same_name(form, access().workspace.name):
        form.populate_obj(access().workspace)
        flash(gettext("Saved."))
        return redirect(url_for(".settings"))
    return render_template("organizations/tenants/workspace.html", form=form), form.status


@blueprint.route("/organization", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def organization() -> ResponseReturnValue:
    tenant = access().tenant
    form = TenantSettings(obj=tenant)
    form.code.description = gettext(
        "Members can go straight to your organization at %(url)s",
        url=external_url("start.organization", code=tenant.code),
    )
    if form.validate_on_submit():
        with form.showing_refusals():
            _save_settings(tenant, form)
            flash(gettext("Saved."))
            return redirect(url_for(".organization"))
    return render_template("organizations/tenants/organization.html", form=form), form.status


def _save_settings(tenant: Tenant, form: TenantSettings) -> None:
    tenancy.set_code(tenant, form.code.data)
    if form.logo.data:
        brand.set_logo(tenant, form.logo.data.stream)
    elif form.remove_logo.data:
        brand.remove_logo(tenant)
    for name in ("name", "language", "color", "time_zone", "currency", "temperature_unit"):
        setattr(tenant, name, form.data[name])


@blueprint.get("/organization/locations")
@requires(MANAGE_TENANT)
def locations() -> ResponseReturnValue:
    return render_template("organizations/tenants/locations.html", locations=tenancy.locations())


@blueprint.route("/organization/locations/<uuid:location_id>", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def location(location_id: uuid.UUID) -> ResponseReturnValue:
    place = tenancy.location(location_id)
    form = LocationStatus(status_choice=place.status, reason=place.suspension)
    if form.validate_on_submit():
        with form.showing_refusals():
            tenancy.set_status(place, form.status_choice.data, form.reason.data)
            flash(gettext("Saved."))
            # The user may have just suspended the location that they are in.
            return redirect(url_for(".locations", workspace_id=tenancy.head_office().id))
    return render_template("organizations/tenants/location.html", form=form, location=place), form.status


@blueprint.route("/organization/locations/new", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def add_location() -> ResponseReturnValue:
    form = WorkspaceSettings(time_zone=access().tenant.time_zone)
    if form.validate_on_submit() and not _warns_of_same_name(form):
        with form.showing_refusals():
            place = tenancy.add_location(**form.data)
            flash(gettext("%(name)s is ready. Invite its team next.", name=place.name))
            return redirect(url_for("members.index", workspace_id=place.id))
    return render_template("organizations/tenants/new_location.html", form=form), form.status


@blueprint.get("/logo")
@requires(ENTER)
def logo() -> Response:
    """Serve the logo. Pages add its digest to the URL, so it can be cached for a year."""
    headers = {"Cache-Control": "private, max-age=31536000"}
    return Response(found(brand.logo(access().tenant)), mimetype="image/png", headers=headers)
