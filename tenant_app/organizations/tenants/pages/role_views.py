"""Serve the pages that show the built-in roles, and edit an organization's custom roles."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.authorization import Role, requires
from tenant_app.core.db.database import now
from tenant_app.core.refusals import found
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants import capabilities, roles
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES
from tenant_app.organizations.tenants.models import CustomRole
from tenant_app.organizations.tenants.permissions import MANAGE_TENANT

blueprint = Blueprint("roles", __name__, url_prefix=f"{WORKSPACE_PAGES}/organization/roles")
blueprint.context_processor(lambda: {"capabilities": capabilities, "roles": roles})


class RoleName(form_inputs.PageForm):
    """Asks for a role's name. Its permissions are posted apart from this, as checkboxes named `may`."""

    name = form_inputs.text_line(
        Message("Name"), length=60, description=Message("Such as “Shift lead” or “HR”.")
    )


@blueprint.get("")
@requires(MANAGE_TENANT)
def index() -> ResponseReturnValue:
    return render_template("organizations/tenants/roles.html", built_in=list(Role))


@blueprint.get("/built-in/<role>")
@requires(MANAGE_TENANT)
def built_in(role: str) -> ResponseReturnValue:
    return render_template(
        "organizations/tenants/built_in_role.html",
        role=found(next((known for known in Role if known == role), None)),
    )


@blueprint.route("/new", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def new() -> ResponseReturnValue:
    return _edit(None)


@blueprint.route("/<uuid:role_id>", methods=["GET", "POST"])
@requires(MANAGE_TENANT)
def edit(role_id: uuid.UUID) -> ResponseReturnValue:
    return _edit(roles.by_id(role_id))


def _edit(role: CustomRole | None) -> ResponseReturnValue:
    form = RoleName(obj=role)
    ticked = set(request.form.getlist("may")) if request.method == "POST" else roles.ticks_of(role)
    if form.validate_on_submit():
        with form.showing_refusals():
            roles.save(role, form.name.data, ticked)
            flash(gettext("Saved."))
            return redirect(url_for(".index"))
    return render_template(
        "organizations/tenants/role.html", form=form, role=role, ticked=ticked
    ), form.status


@blueprint.post("/<uuid:role_id>/delete")
@requires(MANAGE_TENANT)
def delete(role_id: uuid.UUID) -> ResponseReturnValue:
    roles.by_id(role_id).deleted_at = now()
    flash(gettext("The role was moved to the head office’s trash."))
    return redirect(url_for(".index"))
