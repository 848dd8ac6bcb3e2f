"""The way into a workspace: the front door, the switcher, and a new installation's first page."""

from flask import Blueprint, redirect, render_template, session, url_for
from flask.typing import ResponseReturnValue

from tenant_app.accounts import sessions, users
from tenant_app.core import language
from tenant_app.core.access import public, signed_in
from tenant_app.tenants import first_owner, organizations
from tenant_app.tenants.access import reachable
from tenant_app.tenants.page_forms import FirstOwner

blueprint = Blueprint("start", __name__)


@blueprint.get("/")
@signed_in
def front_door() -> ResponseReturnValue:
    """The workspace last chosen in this browser, else the user's first."""
    if (browser := sessions.browser_session()) and browser.confined_to:
        return redirect(url_for("workspace.home", workspace_id=browser.confined_to))
    ids = [str(access.workspace.id) for access in reachable(sessions.actor())]
    if not ids:
        return redirect(url_for(".switcher"))
    chosen = session["workspace"] if session.get("workspace") in ids else ids[0]
    return redirect(url_for("workspace.home", workspace_id=chosen))


@blueprint.get("/workspaces")
@signed_in
def switcher() -> ResponseReturnValue:
    return render_template("tenants/switcher.html", reachable=reachable(sessions.actor()))


@blueprint.route("/set-up/<token>", methods=["GET", "POST"])
@public
def set_up(token: str) -> ResponseReturnValue:
    first_owner.check(token)
    form = FirstOwner()
    if form.validate_on_submit():
        with form.showing_refusals():
            owner = users.find_or_invite(form.data["email"], form.data["name"])
            sessions.sign_in(owner, "link")
            organizations.create(form.data["organization"], owner, form.data["time_zone"], language.current())
            return redirect(url_for(".front_door"))
    return render_template("tenants/set_up.html", form=form), form.status
