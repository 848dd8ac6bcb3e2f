"""Registered only in the demo."""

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
    account = found(next((one for one in ACCOUNTS if one.email == request.form.get("account")), None))
    sessions.sign_in(found(users.by_email(account.email)), "demo")
    return redirect(local_path(request.args.get("next")))
