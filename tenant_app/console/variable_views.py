"""Switching system variables on and off: for all, for one organization or for one workspace."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.console import customers
from tenant_app.console.permissions import OPERATE
from tenant_app.core.access import requires
from tenant_app.core.refusals import found
from tenant_app.documents import system
from tenant_app.tenants import organizations
from tenant_app.tenants.guard import WORKSPACE_PAGES

blueprint = Blueprint("switches", __name__, url_prefix=f"{WORKSPACE_PAGES}/console")

Level = tuple[str, str, uuid.UUID | None]
"""Its name in the page's inputs, its heading, and the tenant or workspace that it is for."""


def _page(levels: list[Level], **shown: object) -> ResponseReturnValue:
    if request.method == "POST":
        for name, _, target_id in levels:
            states = {
                key: {"on": True, "off": False}.get(request.form.get(f"{name}.{key}", ""))
                for key in system.VARIABLES
            }
            system.assign(target_id, states, is_master=name == "master")
        flash(gettext("Saved."))
        return redirect(request.full_path)
    columns = [
        (name, label, system.switches(target_id, is_master=name == "master"))
        for name, label, target_id in levels
    ]
    return render_template(
        "console/variables.html", variables=system.VARIABLES.values(), columns=columns, **shown
    )


@blueprint.route("/variables", methods=["GET", "POST"])
@requires(OPERATE)
def for_all() -> ResponseReturnValue:
    return _page([("all", gettext("For all"), None), ("master", gettext("Master switch"), None)], tenant=None)


@blueprint.route("/organizations/<uuid:tenant_id>/variables", methods=["GET", "POST"])
@requires(OPERATE)
def for_tenant(tenant_id: uuid.UUID) -> ResponseReturnValue:
    """And for the one of its workspaces that the address names, if any."""
    with customers.inside(tenant_id) as tenant:
        places = {str(one.id): one for one in organizations.workspaces()}
    levels: list[Level] = [("tenant", gettext("Organization"), tenant_id)]
    if chosen := request.args.get("place"):
        place = found(places.get(chosen))
        levels.append(("workspace", place.name, place.id))
    return _page(levels, tenant=tenant, places={key: one.name for key, one in places.items()})
