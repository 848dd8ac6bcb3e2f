"""Serve the pages that switch documents' system variables on and off, for all, a tenant or a workspace."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.admin.console import customers
from tenant_app.admin.console.permissions import OPERATE_PLATFORM
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import found
from tenant_app.documents import system
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES

blueprint = Blueprint("switches", __name__, url_prefix=f"{WORKSPACE_PAGES}/console")

Level = tuple[str, str, uuid.UUID | None]
"""One column of switches: its name in the inputs, its heading, and its tenant's or workspace's id."""


def _posted_states(level_name: str) -> dict[str, bool | None]:
    """Return each variable's posted switch at one level: on, off, or None for not set."""
    states = {"on": True, "off": False}
    return {key: states.get(request.form.get(f"{level_name}.{key}", "")) for key in system.VARIABLES}


def _page(levels: list[Level], **shown: object) -> ResponseReturnValue:
    """Show the switches of these levels, or on POST save them."""
    if request.method == "POST":
        for name, _, target_id in levels:
            system.assign(target_id, _posted_states(name), is_master=name == "master")
        flash(gettext("Saved."))
        return redirect(request.full_path)
    columns = [
        (name, label, system.switches(target_id, is_master=name == "master"))
        for name, label, target_id in levels
    ]
    return render_template(
        "admin/console/variables.html", variables=system.VARIABLES.values(), columns=columns, **shown
    )


@blueprint.route("/variables", methods=["GET", "POST"])
@requires(OPERATE_PLATFORM)
def for_all() -> ResponseReturnValue:
    return _page([("all", gettext("For all"), None), ("master", gettext("Master switch"), None)], tenant=None)


@blueprint.route("/organizations/<uuid:tenant_id>/variables", methods=["GET", "POST"])
@requires(OPERATE_PLATFORM)
def for_tenant(tenant_id: uuid.UUID) -> ResponseReturnValue:
    """Edit an organization's switches, and those of the workspace in `?place=` if there is one."""
    with customers.within_tenant(tenant_id) as tenant:
        places = {str(workspace.id): workspace for workspace in tenancy.workspaces()}
    levels: list[Level] = [("tenant", gettext("Organization"), tenant_id)]
    if chosen := request.args.get("place"):
        place = found(places.get(chosen))
        levels.append(("workspace", place.name, place.id))
    return _page(levels, tenant=tenant, places={key: workspace.name for key, workspace in places.items()})
