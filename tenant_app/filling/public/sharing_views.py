"""Serve the pages on which a manager makes a form's public link, sets its limits and prints its poster."""

import datetime as dt
import uuid
from zoneinfo import ZoneInfo

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms import DateTimeLocalField, IntegerField, SelectField
from wtforms.validators import InputRequired, NumberRange, Optional

from tenant_app.core.authorization import requires
from tenant_app.core.refusals import found
from tenant_app.core.settings import settings
from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.filling.public import public_links
from tenant_app.filling.public.models import Captcha, PublicTerms
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access

blueprint = Blueprint("sharing", __name__, url_prefix=f"{WORKSPACE_PAGES}/forms/<uuid:form_id>/share")


def _captchas() -> dict[str, str]:
    offered = {"none": gettext("Off"), "altcha": gettext("On, by this server (ALTCHA)")}
    return offered | ({"turnstile": gettext("On, by Cloudflare Turnstile")} if settings().turnstile else {})


class Terms(form_inputs.PageForm):
    """The inputs for a public link's limits."""

    closes_at = DateTimeLocalField(Message("Closes at"), [Optional()], format="%Y-%m-%dT%H:%M")
    most = IntegerField(Message("Total submission limit"), [Optional(), NumberRange(1, 10**9)])
    per_hour = IntegerField(
        Message("Hourly submission limit per network address"),
        [InputRequired(), NumberRange(1, 10**6)],
        description=Message(
            "Guests on your Wi-Fi all share one network address, so set this high enough for a full house."
        ),
    )
    captcha = SelectField(
        Message("Check for robots"),
        choices=_captchas,
        description=Message("With this on, a guest's browser must run JavaScript."),
    )


def _page(form: Form, terms: Terms | None = None) -> str:
    if (opening := public_links.terms_of(form)) and not terms:
        terms = Terms(formdata=None, obj=opening)
        terms.closes_at.data = opening.closes_at and access().workspace.local(opening.closes_at)
    return render_template(
        "filling/public/share.html",
        form=form,
        links=public_links,
        working=public_links.working(form),
        terms=terms,
        opening=opening,
    )


def _done(form: Form) -> ResponseReturnValue:
    return redirect(url_for(".page", form_id=form.id))


@blueprint.get("")
@requires(BUILD)
def page(form_id: uuid.UUID) -> ResponseReturnValue:
    return _page(catalog.for_editing(access(), form_id))


@blueprint.post("/terms")
@requires(BUILD)
def set_terms(form_id: uuid.UUID) -> ResponseReturnValue:
    form, terms = catalog.for_editing(access(), form_id), Terms()
    opening: PublicTerms = found(public_links.terms_of(form))
    if not _is_valid(terms):
        return _page(form, terms), terms.status
    _copy_terms(terms, opening)
    flash(gettext("Saved."))
    return _done(form)


def _is_valid(terms: Terms) -> bool:
    closes: dt.datetime | None = terms.closes_at.data
    if terms.validate() and closes and not 2000 < closes.year < 3000:
        terms.closes_at.errors = [gettext("Enter a date and a time, such as 2026-03-31 14:30.")]
    return not terms.errors


def _copy_terms(terms: Terms, opening: PublicTerms) -> None:
    closes: dt.datetime | None = terms.closes_at.data
    opening.closes_at = closes and closes.replace(tzinfo=ZoneInfo(access().workspace.time_zone))
    opening.most, opening.per_hour = terms.most.data, terms.per_hour.data
    opening.captcha = Captcha(terms.captcha.data)


@blueprint.post("/link", defaults={"rotate": False}, endpoint="create")
@blueprint.post("/rotate", defaults={"rotate": True}, endpoint="rotate")
@requires(BUILD)
def share(form_id: uuid.UUID, rotate: bool) -> ResponseReturnValue:
    public_links.share(form := catalog.for_editing(access(), form_id), rotate=rotate)
    return _done(form)


@blueprint.post("/revoke")
@requires(BUILD)
def revoke(form_id: uuid.UUID) -> ResponseReturnValue:
    public_links.revoke(form := catalog.for_editing(access(), form_id))
    return _done(form)


@blueprint.get("/poster")
@requires(BUILD)
def poster(form_id: uuid.UUID) -> ResponseReturnValue:
    form = catalog.for_editing(access(), form_id)
    return render_template(
        "filling/public/poster.html",
        form=form,
        url=public_links.url(found(next(iter(public_links.working(form)), None))),
    )
