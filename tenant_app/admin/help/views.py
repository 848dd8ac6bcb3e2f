"""Serve the help pages, and keep in a cookie which first-use notes a browser has dismissed."""

import datetime as dt

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from tenant_app.admin.help import guides, screens
from tenant_app.core import language
from tenant_app.core.authorization import public
from tenant_app.core.refusals import found
from tenant_app.core.settings import settings
from tenant_app.core.web.site_urls import local_path
from tenant_app.forms.permissions import REVIEW

blueprint = Blueprint("help", __name__, url_prefix="/help")

_COOKIE = "sidework_notes"
_KEPT_FOR = dt.timedelta(days=400)  # The most that browsers allow.


def _dismissed() -> set[str]:
    return set(request.cookies.get(_COOKIE, "").split(".")) & screens.SCREENS.keys()


def _way_back() -> str:
    return local_path(request.args.get("back"))


@blueprint.app_template_global()
def help_url() -> str:
    """Return the URL of this screen's help topic, or else of the contents."""
    slug = screens.slug_for(request.endpoint or "")
    if slug == "review" and g.get("access") and not g.access.can(REVIEW):
        slug = "your-submissions"
    # Give no way back from the reply to a POST, which may have no URL to return to, or from a page that is
    # being copied for offline use.
    has_no_way_back = request.method != "GET" or "copy" in request.args
    back = None if has_no_way_back else request.full_path.removesuffix("?")
    return url_for("help.topic", slug=slug, back=back) if slug else url_for("help.index", back=back)


@blueprint.app_template_global()
def unread_topic() -> guides.Topic | None:
    """Return this screen's topic, unless the browser has dismissed its note."""
    slug = screens.slug_for(request.endpoint or "")
    return guides.topics(language.current())[slug] if slug and slug not in _dismissed() else None


@blueprint.get("")
@public
def index() -> str:
    return render_template(
        "admin/help/index.html",
        guides=guides.guides(language.current()),
        back=_way_back(),
        dismissed=_dismissed(),
    )


@blueprint.get("/<slug>")
@public
def topic(slug: str) -> str:
    shown = found(guides.topics(language.current()).get(slug))
    guide = next(
        candidate for candidate in guides.guides(language.current()).values() if shown in candidate.topics
    )
    return render_template("admin/help/topic.html", topic=shown, guide=guide, back=_way_back())


@blueprint.post("/<slug>/dismiss")
@public
def dismiss(slug: str) -> Response:
    """Hide a topic's note in this browser.

    The server sets the cookie, as Safari drops a script's in a week.
    """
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
    """Show all dismissed notes again."""
    flash(gettext("Help notes will show on each screen again."))
    response = redirect(_way_back(), 303)
    response.delete_cookie(_COOKIE)
    return response
