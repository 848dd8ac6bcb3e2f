"""A user's own account: name, language, identities and API tokens."""

import uuid

import sqlalchemy as sa
from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import force_locale, gettext

from tenant_app.accounts import oidc, tokens
from tenant_app.accounts.models import Identity
from tenant_app.accounts.sessions import actor
from tenant_app.core import inputs, language
from tenant_app.core.access import signed_in
from tenant_app.core.database import db
from tenant_app.definition.messages import Message

blueprint = Blueprint("profile", __name__, url_prefix="/account")


class Profile(inputs.PageForm):
    name = inputs.line(Message("Your name"))
    language = inputs.language_choice()


class NewToken(inputs.PageForm):
    purpose = inputs.line(Message("What is it for?"))


def _page(profile: Profile | None = None, new_token: NewToken | None = None, token: str | None = None) -> str:
    issuers = db.session.scalars(sa.select(Identity.issuer).filter_by(user_id=actor().id))
    return render_template(
        "accounts/profile.html",
        profile=profile or Profile(formdata=None, name=actor().name, language=language.current()),
        new_token=new_token or NewToken(formdata=None),
        providers=sorted(map(oidc.label_of, issuers)),
        tokens=tokens.held_by(actor()),
        token=token,
    )


@blueprint.get("")
@signed_in
def show() -> ResponseReturnValue:
    return _page()


@blueprint.post("")
@signed_in
def update() -> ResponseReturnValue:
    form = Profile()
    if not form.validate():
        return _page(profile=form), form.status
    form.populate_obj(actor())
    with force_locale(form.language.data):
        flash(gettext("Saved."))
    return redirect(url_for(".show"))


@blueprint.post("/tokens")
@signed_in
def create_token() -> ResponseReturnValue:
    form = NewToken()
    if not form.validate():
        return _page(new_token=form), form.status
    return _page(token=tokens.issue(actor(), form.purpose.data or ""))


@blueprint.post("/tokens/<uuid:token_id>/revoke")
@signed_in
def revoke_token(token_id: uuid.UUID) -> ResponseReturnValue:
    tokens.revoke(actor(), token_id)
    flash(gettext("The token no longer works."))
    return redirect(url_for(".show"))
