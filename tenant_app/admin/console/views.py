"""Serve the console's pages for organizations, plans, platform roles and background jobs."""

import uuid

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.console import customers, queues
from tenant_app.console.page_forms import Appointment, NewTenant, PlanForm, TenantForm
from tenant_app.console.permissions import GOVERN, OPERATE
from tenant_app.core import language
from tenant_app.core.access import requires
from tenant_app.core.refusals import found
from tenant_app.core.settings import settings
from tenant_app.plans import limits, plans
from tenant_app.tenants import members, organizations, staff
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.staff import PlatformRole

blueprint = Blueprint("console", __name__, url_prefix=f"{WORKSPACE_PAGES}/console")


def _saved(endpoint: str) -> ResponseReturnValue:
    flash(gettext("Saved."))
    return redirect(url_for(endpoint))


@blueprint.get("")
@requires(OPERATE)
def tenants() -> ResponseReturnValue:
    names = {plan.key: plan.name for plan in plans.listing()}
    return render_template(
        "console/tenants.html", found=customers.search(request.args.get("q", "")), plans=names
    )


@blueprint.route("/organizations/new", methods=["GET", "POST"])
@requires(OPERATE)
def new_tenant() -> ResponseReturnValue:
    form = NewTenant(plan=settings().default_plan, language=language.current())
    if form.validate_on_submit():
        with form.showing_refusals():
            customers.create(access(), **form.data)
            flash(gettext("An invitation is on its way to %(email)s.", email=form.email.data))
            return redirect(url_for(".tenants"))
    return render_template("console/new_tenant.html", form=form), form.status


@blueprint.route("/organizations/<uuid:tenant_id>", methods=["GET", "POST"])
@requires(OPERATE)
def tenant(tenant_id: uuid.UUID) -> ResponseReturnValue:
    with customers.inside(tenant_id) as customer:
        form = TenantForm(obj=customer)
        if form.validate_on_submit():
            customers.change(customer, **form.data)
            return _saved(".tenants")
        shown = {
            "plan": plans.of(customer),
            "used": limits.used(),
            "owners": members.owners_of(organizations.head_office().id),
        }
    return render_template("console/tenant.html", tenant=customer, form=form, **shown), form.status


@blueprint.get("/plans")
@requires(OPERATE)
def plan_list() -> ResponseReturnValue:
    return render_template("console/plans.html", plans=plans.listing())


@blueprint.route("/plans/new", methods=["GET", "POST"], defaults={"plan_id": None})
@blueprint.route("/plans/<uuid:plan_id>", methods=["GET", "POST"])
@requires(GOVERN)
def plan(plan_id: uuid.UUID | None) -> ResponseReturnValue:
    present = (
        found(next((known for known in plans.listing() if known.id == plan_id), None)) if plan_id else None
    )
    form = PlanForm.showing(present)
    if form.validate_on_submit():
        plans.save(present, form.limits, **form.terms)
        return _saved(".plan_list")
    return render_template("console/plan.html", plan=present, form=form), form.status


@blueprint.route("/staff", methods=["GET", "POST"])
@requires(GOVERN)
def staff_list() -> ResponseReturnValue:
    form = Appointment()
    if form.validate_on_submit():
        with form.showing_refusals():
            staff.appoint(access(), **form.data)
            return _saved(".staff_list")
    held = [(member, PlatformRole.of(member.role)) for member in members.of(access())]
    roles = [(role, role.label, role.summary) for role in PlatformRole]
    return render_template("console/staff.html", form=form, held=held, roles=roles), form.status


@blueprint.post("/staff/<uuid:membership_id>/remove")
@requires(GOVERN)
def remove_staff(membership_id: uuid.UUID) -> ResponseReturnValue:
    staff.set_role(members.for_change(access(), membership_id).user, None)
    return _saved(".staff_list")


@blueprint.get("/jobs")
@requires(OPERATE)
def jobs() -> ResponseReturnValue:
    return render_template(
        "console/jobs.html", loads=queues.loads(), overdue=queues.overdue(), failing=queues.failing()
    )


@blueprint.post("/jobs/<int:delivery_id>/retry")
@requires(OPERATE)
def retry(delivery_id: int) -> ResponseReturnValue:
    queues.retry(delivery_id)
    flash(gettext("It will be tried again now."))
    return redirect(url_for(".jobs"))
