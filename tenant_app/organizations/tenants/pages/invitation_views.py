"""Serve the pages on which an invited person accepts or declines, from the mail or signed in."""

import uuid

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tenant_app.core import language
from tenant_app.core.authorization import public, signed_in
from tenant_app.organizations.accounts import oidc, sessions
from tenant_app.organizations.tenants import invitations
from tenant_app.organizations.tenants.models import Membership

blueprint = Blueprint("invitations", __name__)


def _join(member: Membership) -> ResponseReturnValue:
    invitations.accept(member)
    return redirect(url_for("workspace.home", workspace_id=member.workspace_id))


@blueprint.route("/invitation/<token>", methods=["GET", "POST"])
@public
def show(token: str) -> ResponseReturnValue:
    """Show an invitation, and on POST sign in and accept it.

    A GET is harmless, as mail scanners open links.
    """
    member = invitations.by_token(token)
    if request.method == "POST":
        sessions.sign_in(member.user, "link", member.invited_as)
        return _join(member)
    language.fall_back_to(member.workspace.tenant.language)
    return render_template("organizations/tenants/invitation.html", member=member, providers=oidc.labels())


@blueprint.post("/invitations/<uuid:membership_id>/accept")
@signed_in
def accept(membership_id: uuid.UUID) -> ResponseReturnValue:
    return _join(invitations.open_invitation(sessions.actor(), membership_id))


@blueprint.post("/invitations/<uuid:membership_id>/decline")
@signed_in
def decline(membership_id: uuid.UUID) -> ResponseReturnValue:
    invitations.decline(invitations.open_invitation(sessions.actor(), membership_id))
    return redirect(url_for("start.switcher"))
