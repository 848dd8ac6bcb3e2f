"""Serve the page on which an organization sees its usage and changes its plan."""

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.authorization import requires
from tenant_app.organizations.plans import plan_limits, plans
from tenant_app.organizations.plans.plans import CHANGE_PLAN, READ_PLAN
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("plans", __name__, url_prefix=f"{WORKSPACE_PAGES}/organization/plan")
blueprint.add_app_template_global(plan_limits.RESOURCES, "RESOURCES")  # type: ignore[arg-type]


@blueprint.app_template_global()
def shows_mark() -> bool:
    """Return whether the tenant's public pages must show Sidework's mark."""
    return plans.of(g.access.tenant).shows_mark


@blueprint.get("")
@requires(READ_PLAN)
def show() -> ResponseReturnValue:
    return render_template(
        "organizations/plans/show.html",
        plan=plans.of(access().tenant),
        plans=plans.listing(),
        used=plan_limits.used(),
    )


@blueprint.post("")
@requires(CHANGE_PLAN)
def change() -> ResponseReturnValue:
    plans.choose(access(), request.form.get("plan", ""))
    flash(gettext("Saved."))
    return redirect(url_for(".show"))
