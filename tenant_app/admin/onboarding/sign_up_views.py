"""Serve the pages that create an organization: an installation's first, or anyone's if sign-up is open."""

from flask import Blueprint, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from tenant_app.admin.onboarding import setup_form
from tenant_app.core import language
from tenant_app.core.authorization import public, signed_in
from tenant_app.core.refusals import Forbidden
from tenant_app.core.settings import settings
from tenant_app.core.web import rate_limiter
from tenant_app.definition.messages import Message
from tenant_app.organizations.accounts import oidc, sessions, users
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.accounts.views import LinkRequest, request_link
from tenant_app.organizations.tenants import first_owner, platform_roles, workspace_switcher
from tenant_app.organizations.tenants.pages.page_forms import FirstOwner, NewOrganization

LINKS_AN_HOUR = 20
ORGANIZATIONS_AN_HOUR = 5

blueprint = Blueprint("sign_up", __name__)


def _require_open() -> None:
    if not settings().sign_up_is_open:
        raise Forbidden(Message("Sign-up is closed here. Ask whoever runs Sidework for an invitation."))


def _begin(owner: User, form: NewOrganization) -> ResponseReturnValue:
    """Create the organization, and redirect its owner to the set-up form."""
    owner.name = form.name.data
    access = setup_form.create_organization(
        form.organization.data, owner, form.time_zone.data, language.current()
    )
    session.pop("workspace", None)
    workspace_switcher.record_visit(access)
    return redirect(url_for("filling.fill", workspace_id=access.workspace.id, slug=setup_form.SLUG))


@blueprint.route("/sign-up", methods=["GET", "POST"])
@public
def start() -> ResponseReturnValue:
    """Mail a sign-up link.

    No organization is made until a mailbox or a provider has vouched for the visitor.
    """
    _require_open()
    form, leads_to = LinkRequest(), url_for(".organization")
    if sessions.signed_in_user():
        return redirect(leads_to)
    if form.validate_on_submit():
        with form.showing_refusals():
            rate_limiter.count("sign-up", rate_limiter.network_of(request.remote_addr), LINKS_AN_HOUR)
            users.find_or_invite(form.email.data)
            return request_link(form.email.data, leads_to, back=url_for(".start"), is_sign_up=True)
    return render_template(
        "admin/onboarding/sign_up.html", form=form, providers=oidc.labels(), next=leads_to
    ), form.status


@blueprint.route("/sign-up/organization", methods=["GET", "POST"])
@signed_in
def organization() -> ResponseReturnValue:
    _require_open()
    form = NewOrganization(name=sessions.actor().name)
    if form.validate_on_submit():
        rate_limiter.count("organizations", sessions.actor().id, ORGANIZATIONS_AN_HOUR)
        return _begin(sessions.actor(), form)
    return render_template("admin/onboarding/organization.html", form=form), form.status


@blueprint.route("/set-up/<token>", methods=["GET", "POST"])
@public
def set_up(token: str) -> ResponseReturnValue:
    """Create the first organization.

    Whoever has this link runs the installation, so they become superadmin.
    """
    first_owner.check(token)
    form = FirstOwner()
    if form.validate_on_submit():
        with form.showing_refusals():
            owner = users.find_or_invite(form.email.data, form.name.data)
            sessions.sign_in(owner, "link")
            platform_roles.set_role(owner, platform_roles.PlatformRole.SUPERADMIN)
            return _begin(owner, form)
    return render_template("admin/onboarding/organization.html", form=form), form.status
