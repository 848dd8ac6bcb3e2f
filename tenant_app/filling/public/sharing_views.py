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
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import BUILD
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.guard import WORKSPACE_PAGES, access
from tenant_app.organizations.tenants.models import Workspace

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


@blueprint.app_template_global()
def may_share_here(form: Form) -> bool:
    """Return whether the user can give a head office form a public link at their location."""
    is_offered = access().can(BUILD) and form.is_offered_in(access().workspace.id)
    return is_offered and public_links.may_be_public(form.published)


def _locations(form: Form) -> list[tuple[Workspace, bool]]:
    """For the head office, list the locations that have the form, and whether each has a link to it."""
    if not access().workspace.is_head_office or not public_links.may_be_public(form.published):
        return []
    with_link = public_links.locations_with_link(form)
    places = (place for place in tenancy.locations() if place.is_open and form.reaches(place.id))
    return [(place, place.id in with_link) for place in places]


def _page(form: Form, location_id: uuid.UUID | None, terms: Terms | None = None) -> str:
    if (opening := public_links.terms_of(form, location_id)) and not terms:
        terms = Terms(formdata=None, obj=opening)
        terms.closes_at.data = opening.closes_at and access().workspace.local(opening.closes_at)
    return render_template(
        "filling/public/share.html",
        form=form,
        links=public_links,
        location_id=location_id,
        locations=_locations(form),
        working=public_links.working(form, location_id),
        terms=terms,
        opening=opening,
    )


def _done(form: Form) -> ResponseReturnValue:
    return redirect(url_for(".page", form_id=form.id))


@blueprint.get("")
@requires(BUILD)
def page(form_id: uuid.UUID) -> ResponseReturnValue:
    return _page(*public_links.form_to_share(access(), form_id))


@blueprint.post("/terms")
@requires(BUILD)
def set_terms(form_id: uuid.UUID) -> ResponseReturnValue:
    form, location_id = public_links.form_to_share(access(), form_id)
    terms = Terms()
    opening: PublicTerms = found(public_links.terms_of(form, location_id))
    if not _is_valid(terms):
        return _page(form, location_id, terms), terms.status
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
    form, location_id = public_links.form_to_share(access(), form_id)
    public_links.share(form, rotate=rotate, location_id=location_id)
    return _done(form)


@blueprint.post("/revoke")
@requires(BUILD)
def revoke(form_id: uuid.UUID) -> ResponseReturnValue:
    form, location_id = public_links.form_to_share(access(), form_id)
    public_links.revoke(form, location_id)
    return _done(form)


@blueprint.get("/poster")
@requires(BUILD)
def poster(form_id: uuid.UUID) -> ResponseReturnValue:
    form, location_id = public_links.form_to_share(access(), form_id)
    return render_template(
        "filling/public/poster.html",
        form=form,
        url=public_links.url(found(next(iter(public_links.working(form, location_id)), None))),
    )
