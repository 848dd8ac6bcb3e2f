"""Signs a visitor in as one of the demo's users, with no proof of identity.

The factory registers this route only in the demo, which listens on loopback only.
"""

from flask import Blueprint, redirect, request
from flask.typing import ResponseReturnValue

from tenant_app.cli.demo.sample_accounts import ACCOUNTS
from tenant_app.core.authorization import public
from tenant_app.core.refusals import found
from tenant_app.core.web.site_urls import local_path
from tenant_app.organizations.accounts import sessions, users

blueprint = Blueprint("demo", __name__)
blueprint.record_once(lambda state: state.app.jinja_env.globals.update(demo_accounts=ACCOUNTS))


@blueprint.post("/sign-in/demo")
@public
def sign_in() -> ResponseReturnValue:
    email = request.form.get("account")
    account = found(next((account for account in ACCOUNTS if account.email == email), None))
    sessions.sign_in(found(users.by_email(account.email)), "demo")
    return redirect(local_path(request.args.get("next")))
