"""The public routes that other sites load to show a widget: its frame, page, script, feed and photos.

Each response is the same for every reader, and sets no cookie even when it fails.
"""

import uuid

import sqlalchemy as sa
from flask import Blueprint, Response, g, jsonify, make_response, request
from flask.typing import ResponseReturnValue

from tenant_app.core import language
from tenant_app.core.authorization import public
from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.core.refusals import NotFound, found
from tenant_app.core.web import assets, hardening
from tenant_app.organizations.tenants.access import Visitor
from tenant_app.organizations.tenants.models import Workspace
from tenant_app.testimonials import testimonial_photos
from tenant_app.testimonials.widgets import widget_content
from tenant_app.testimonials.widgets.models import Widget

blueprint = Blueprint("embed", __name__, url_prefix="/e/<token>")
blueprint.before_request(hardening.allow_framing)

FRESH_FOR = 25
"""Seconds to cache.

Through a shared cache and then a browser's, a withdrawn quote is gone within a minute.
"""


def _open(token: str) -> Widget:
    """Load an active widget by its token, and enter its tenant as a visitor. Its location must be open."""
    # PostgreSQL's text cannot hold a NUL.
    query = sa.select(Widget).filter_by(token=token.replace("\0", ""), active=True, deleted_at=None)
    with scope.across_tenants("a widget is read before its tenant is known"):
        widget = found(db.session.scalar(query))
    scope.enter(tenant_id=widget.tenant_id, actor_id=None, source="page")
    if not (workspace := db.session.get_one(Workspace, widget.workspace_id)).is_open:
        raise NotFound
    g.access = Visitor(workspace.tenant, workspace, request.remote_addr)
    return widget


@blueprint.errorhandler(NotFound)
def nothing(_: NotFound) -> ResponseReturnValue:
    """Answer 404 with a blank page, so that a restaurant's site shows a gap and not an error page of ours."""
    return "<!doctype html><title>404</title>", 404


@blueprint.get("/", defaults={"rest": ""})
@blueprint.get("/<path:rest>")
@public
def mistyped(token: str, rest: str) -> ResponseReturnValue:
    """Catch any other address under a widget's, so that it gets the blank 404 too."""
    raise NotFound


def _cached(response: Response) -> Response:
    """Compress the response unless it is a photo, and let any cache keep it briefly."""
    response = response if response.mimetype == "image/jpeg" else assets.compressed(response)
    response.headers["Cache-Control"] = f"public, max-age={FRESH_FOR}, must-revalidate"
    response.add_etag()
    response.make_conditional(request)
    return response


@blueprint.get("")
@public
def frame(token: str) -> ResponseReturnValue:
    """Serve the widget for an iframe."""
    return _cached(make_response(widget_content.render_page(_open(token))))


@blueprint.get("/page")
@public
def hosted(token: str) -> ResponseReturnValue:
    """Serve the widget as a page of its own."""
    return _cached(make_response(widget_content.render_page(_open(token), hosted=True)))


@blueprint.get("/embed.js")
@public
def script(token: str) -> ResponseReturnValue:
    """Serve the script that embeds a widget.

    It is the same for all, and finds its widget from its own address.
    """
    return _cached(assets.plain("js/widgets/embed.js"))


@blueprint.get("/feed.json")
@public
def feed(token: str) -> ResponseReturnValue:
    """Serve the widget's quotes as JSON, which any site may read."""
    widget = _open(token)
    with language.override(widget.language):
        quotes = [quote.model_dump(mode="json") for quote in widget_content.quotes(widget)]
        response = jsonify(data={"notice": str(widget_content.SELECTION_NOTICE), "testimonials": quotes})
    response.access_control_allow_origin = "*"
    return _cached(response)


@blueprint.get("/photos/<uuid:photo_id>")
@public
def photo(token: str, photo_id: uuid.UUID) -> ResponseReturnValue:
    """Serve a guest's photo, but only while the widget shows it."""
    widget = _open(token)
    shown = widget_content.shown_testimonials(widget) if widget.show_photos else []
    by_photo_id = {testimonial.photo_id: testimonial for testimonial in shown}
    return _cached(testimonial_photos.send(found(by_photo_id.get(photo_id))))
