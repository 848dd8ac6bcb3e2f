import uuid

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from tenant_app.core.access import Role, requires
from tenant_app.definition.messages import Message
from tenant_app.tenants import members
from tenant_app.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.tenants.page_forms import Invitation, RoleChoice
from tenant_app.tenants.permissions import MANAGE_MEMBERS

blueprint = Blueprint("members", __name__, url_prefix=f"{WORKSPACE_PAGES}/members")


def _roles() -> list[tuple[Role, Message, Message]]:
    return [(role, role.label, role.summary) for role in members.grantable(access())]


def _done(notice: str) -> ResponseReturnValue:
    flash(notice)
    return redirect(url_for(".index"))


@blueprint.get("")
@requires(MANAGE_MEMBERS)
def index() -> ResponseReturnValue:
    return render_template(
        "tenants/members.html", members=members.of(access()), may_change=members.may_change
    )


@blueprint.route("/invite", methods=["GET", "POST"])
@requires(MANAGE_MEMBERS)
def invite() -> ResponseReturnValue:
    form = Invitation()
    if form.validate_on_submit():
        with form.showing_refusals():
            member = members.invite(access(), **form.data)
            return _done(gettext("An invitation is on its way to %(email)s.", email=member.user.email))
    return render_template("tenants/invite.html", form=form, roles=_roles()), form.status


@blueprint.route("/<uuid:membership_id>", methods=["GET", "POST"])
@requires(MANAGE_MEMBERS)
def edit(membership_id: uuid.UUID) -> ResponseReturnValue:
    member = members.for_change(access(), membership_id)
    form = RoleChoice(obj=member)
    if form.validate_on_submit():
        members.change_role(access(), member, form.role.data)
        return _done(gettext("Saved."))
    page = render_template("tenants/member.html", form=form, member=member, roles=_roles())
    return page, form.status


@blueprint.post("/<uuid:membership_id>/invitation")
@requires(MANAGE_MEMBERS)
def invite_again(membership_id: uuid.UUID) -> ResponseReturnValue:
    member = members.for_change(access(), membership_id)
    members.send_invitation(access(), member)
    return _done(gettext("An invitation is on its way to %(email)s.", email=member.user.email))


@blueprint.post("/<uuid:membership_id>/suspend")
@requires(MANAGE_MEMBERS)
def suspend(membership_id: uuid.UUID) -> ResponseReturnValue:
    member = members.for_change(access(), membership_id)
    member.suspended = True
    return _done(gettext("%(name)s is suspended here.", name=member.user.display_name))


@blueprint.post("/<uuid:membership_id>/restore")
@requires(MANAGE_MEMBERS)
def restore(membership_id: uuid.UUID) -> ResponseReturnValue:
    member = members.for_change(access(), membership_id)
    member.suspended = False
    return _done(gettext("%(name)s has access again.", name=member.user.display_name))
