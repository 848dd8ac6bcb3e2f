"""Signs a visitor in as one of the demo's users, with no proof of identity.

The factory registers this route only in the demo, which listens on loopback only.
"""

from flask import Blueprint, redirect, request
from flask.typing import ResponseReturnValue

from tenant_app.accounts import sessions, users
from tenant_app.core.access import public
from tenant_app.core.links import local_path
from tenant_app.core.refusals import found
from tenant_app.demo.accounts import ACCOUNTS

blueprint = Blueprint("demo", __name__)
blueprint.record_once(lambda state: state.app.jinja_env.globals.update(demo_accounts=ACCOUNTS))


@blueprint.post("/sign-in/demo")
@public
def sign_in() -> ResponseReturnValue:
    email = request.form.get("account")
    account = found(next((account for account in ACCOUNTS if account.email == email), None))
    sessions.sign_in(found(users.by_email(account.email)), "demo")
    return redirect(local_path(request.args.get("next")))
