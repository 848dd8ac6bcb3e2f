"""A workspace's front page, and the settings of workspace and organization."""

from flask import Blueprint, Response, flash, redirect, render_template, session, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.access import requires
from tenant_app.core.refusals import found
from tenant_app.tenants import brand, organizations
from tenant_app.tenants.guard import WORKSPACE_PAGES, access, may_visit
from tenant_app.tenants.page_forms import TenantSettings, WorkspaceSettings
from tenant_app.tenants.permissions import ENTER, MANAGE_TENANT, MANAGE_WORKSPACE

blueprint = Blueprint("workspace", __name__, url_prefix=WORKSPACE_PAGES)
blueprint.add_app_template_global(brand.accent)


@blueprint.get("")
@requires(ENTER)
def home() -> ResponseReturnValue:
    session["workspace"] = str(access().workspace.id)
    return redirect(url_for("dashboards.home" if may_visit("dashboards.home") else "filling.index"))


@blueprint.route("/settings", methods=["GET", "POST"])
@requires(MANAGE_WORKSPACE)
def settings() -> ResponseReturnValue:
    form = WorkspaceSettings(obj=access().workspace)
    if form.validate_on_submit():
        form.populate_obj(access().workspace)
        flash(gettext("Saved."))
        return redirect(url_for(".settings"))
    return render_template("tenants/workspace.html", form=form), form.status


@blueprint.route("/organization", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def organization() -> ResponseReturnValue:
    tenant = access().tenant
    form = TenantSettings(obj=tenant)
    if form.validate_on_submit():
        with form.showing_refusals():
            if form.logo.data:
                brand.set_logo(tenant, form.logo.data.stream)
            elif form.remove_logo.data:
                brand.remove_logo(tenant)
            tenant.name, tenant.language, tenant.color = (form.data[n] for n in ("name", "language", "color"))
            flash(gettext("Saved."))
            return redirect(url_for(".organization"))
    page = render_template("tenants/organization.html", form=form, workspaces=organizations.workspaces())
    return page, form.status


@blueprint.route("/organization/locations/new", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def add_location() -> ResponseReturnValue:
    form = WorkspaceSettings(time_zone=access().workspace.time_zone)
    if form.validate_on_submit():
        location = organizations.add_location(**form.data)
        flash(gettext("%(name)s is ready. Invite its team next.", name=location.name))
        return redirect(url_for("members.index", workspace_id=location.id))
    return render_template("tenants/new_location.html", form=form), form.status


@blueprint.get("/logo")
@requires(ENTER)
def logo() -> Response:
    """Pages add the logo's digest to this address, so it can be cached for long."""
    headers = {"Cache-Control": "private, max-age=31536000"}
    return Response(found(brand.logo(access().tenant)), mimetype="image/png", headers=headers)
