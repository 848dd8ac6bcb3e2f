"""Help pages, and the cookie that says which notes a browser has dismissed."""

import datetime as dt

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from tenant_app.core import language
from tenant_app.core.access import public
from tenant_app.core.links import local_path
from tenant_app.core.refusals import found
from tenant_app.core.settings import settings
from tenant_app.forms.permissions import REVIEW
from tenant_app.help import guides, screens

blueprint = Blueprint("help", __name__, url_prefix="/help")

_COOKIE = "sidework_notes"
_KEPT_FOR = dt.timedelta(days=400)  # The most that browsers allow.


def _dismissed() -> set[str]:
    return set(request.cookies.get(_COOKIE, "").split(".")) & screens.SCREENS.keys()


def _way_back() -> str:
    return local_path(request.args.get("back"))


@blueprint.app_template_global()
def help_url() -> str:
    """Of this screen's topic, or else of the contents."""
    slug = screens.slug_for(request.endpoint or "")
    if slug == "review" and g.get("access") and not g.access.can(REVIEW):
        slug = "your-submissions"
    # What answered a form may have no address to come back to, and a copy is made for the device.
    plain = request.method != "GET" or "copy" in request.args
    back = None if plain else request.full_path.removesuffix("?")
    return url_for("help.topic", slug=slug, back=back) if slug else url_for("help.index", back=back)


@blueprint.app_template_global()
def unread_topic() -> guides.Topic | None:
    slug = screens.slug_for(request.endpoint or "")
    return guides.topics(language.current())[slug] if slug and slug not in _dismissed() else None


@blueprint.get("")
@public
def index() -> str:
    return render_template(
        "help/index.html", guides=guides.guides(language.current()), back=_way_back(), dismissed=_dismissed()
    )


@blueprint.get("/<slug>")
@public
def topic(slug: str) -> str:
    shown = found(guides.topics(language.current()).get(slug))
    guide = next(one for one in guides.guides(language.current()).values() if shown in one.topics)
    return render_template("help/topic.html", topic=shown, guide=guide, back=_way_back())


@blueprint.post("/<slug>/dismiss")
@public
def dismiss(slug: str) -> Response:
    """The server sets the cookie, since Safari drops a script's after a week."""
    found(screens.SCREENS.get(slug))
    response = redirect(_way_back(), 303)
    response.set_cookie(
        _COOKIE,
        ".".join(sorted(_dismissed() | {slug})),
        max_age=_KEPT_FOR,
        secure=settings().address.startswith("https:"),
        httponly=True,
        samesite="Lax",
    )
    return response


@blueprint.post("/notes")
@public
def restore_notes() -> Response:
    flash(gettext("Each screen will explain itself again."))
    response = redirect(_way_back(), 303)
    response.delete_cookie(_COOKIE)
    return response
