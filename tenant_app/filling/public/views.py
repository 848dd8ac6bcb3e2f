"""Serve the page on which a visitor fills in a form by its public link.

Their draft stays in their browser.
"""

from flask import Blueprint, Response, make_response, render_template, request
from flask.typing import ResponseReturnValue

from tenant_app.core import assets, hardening, language
from tenant_app.core.access import public
from tenant_app.core.settings import settings
from tenant_app.filling import sending
from tenant_app.filling.sheet import Sheet
from tenant_app.forms.models import FormVersion
from tenant_app.public import captchas
from tenant_app.public.door import Door, next_step
from tenant_app.public.models import Captcha
from tenant_app.summary import openings

blueprint = Blueprint("public", __name__, url_prefix="/f/<token>")
blueprint.before_request(hardening.allow_framing)


def _blank(door: Door, version: FormVersion) -> Sheet:
    return Sheet.of(door.visitor, door.form, version)


def _page(door: Door, sheet: Sheet) -> Response:
    captcha, turnstile = captchas.kind_for(door.opening), settings().turnstile
    if captcha is Captcha.TURNSTILE and turnstile:
        hardening.allow_widgets_from(turnstile.url)
    page = render_template(
        "public/fill.html", form=door.form, sheet=sheet, captcha=captcha, turnstile=turnstile
    )
    return assets.compressed(make_response(page))


@blueprint.get("")
@public
def fill(token: str) -> ResponseReturnValue:
    door = Door.open(token)
    door.refuse_if_closed()
    sheet = _blank(door, door.version(request.args.get("version", type=int)))
    openings.note(door.visitor, door.form, door.address_digest)
    return _page(door, sheet.with_defaults(door.visitor, language.wanted()).with_records(door.visitor, None))


@blueprint.post("")
@public
@hardening.without_csrf
def submit(token: str) -> ResponseReturnValue:
    door = Door.open(token)
    version = door.version(request.form.get("version", type=int))
    sheet = _blank(door, version).as_posted(request.form)
    captcha, has_files = request.form.get("captcha", ""), any(map(any, request.files.listvalues()))
    return sending.handle_submit(
        sheet,
        operation=lambda write: door.submit(version, write, captcha=captcha, has_files=has_files),
        next_url=lambda submission: next_step(submission) or f"{request.path}/thanks",
        redraw=lambda refused: _page(door, refused),
    )


@blueprint.get("/thanks")
@public
def thanks(token: str) -> ResponseReturnValue:
    door = Door.open(token)
    return render_template("public/thanks.html", form=door.form, version=door.version())
