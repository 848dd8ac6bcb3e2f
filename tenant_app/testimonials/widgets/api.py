"""The JSON API for testimonial widgets: create and change them, and choose what they show."""

import uuid
from typing import Any

import pydantic
from flask import Blueprint

from tenant_app.core.authorization import requires
from tenant_app.core.web.api import Body, Data, Failure, Id, Listing, operation
from tenant_app.core.web.site_urls import external_url
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.recordkeeping.trash import trash
from tenant_app.testimonials.widgets import models, widget_setup
from tenant_app.testimonials.widgets.widget_setup import MANAGE_WIDGETS, WidgetSettings

blueprint = Blueprint("widgets_api", __name__, url_prefix=f"{WORKSPACE_API}/widgets")


class Widget(WidgetSettings):
    """A widget's settings and testimonials, and the addresses from which it can be embedded."""

    id: uuid.UUID
    ids: list[uuid.UUID]
    featured: list[uuid.UUID]
    embed_url: str = pydantic.Field(description="The page that an iframe shows.")
    script_url: str
    page_url: str
    feed_url: str


class Picks(Body):
    """The testimonials that a widget shows."""

    ids: list[Id] = pydantic.Field(description="In order. Only those that are approved are shown.")
    featured: list[Id] | None = pydantic.Field(None, description="Left out, those that are featured stay so.")


One = Data[Widget]


def described(widget: models.Widget) -> Widget:
    """Return a widget as the API gives it, with its public addresses."""
    settings: dict[str, Any] = {name: getattr(widget, name) for name in WidgetSettings.model_fields} | {
        "type": widget.type.value
    }
    endpoints = {"embed_url": "frame", "script_url": "script", "page_url": "hosted", "feed_url": "feed"}
    urls: dict[str, Any] = {
        name: external_url(f"embed.{endpoint}", token=widget.token) for name, endpoint in endpoints.items()
    }
    return Widget(id=widget.id, ids=widget.testimonial_ids, featured=widget.featured_ids, **settings, **urls)


@blueprint.get("")
@requires(MANAGE_WIDGETS)
@operation("Widgets", HTTP_200=Listing[Widget])
def list_widgets() -> Listing[Widget]:
    """List the workspace's widgets."""
    return Listing[Widget](data=list(map(described, widget_setup.listing(access()))))


@blueprint.post("")
@requires(MANAGE_WIDGETS)
@operation("Widgets", HTTP_201=One, HTTP_409=Failure)
def create_widget(json: WidgetSettings) -> tuple[One, int]:
    """Make a widget, with no testimonials yet."""
    return One(data=described(widget_setup.create(access(), json))), 201


@blueprint.put("/<uuid:widget_id>")
@requires(MANAGE_WIDGETS)
@operation("Widgets", HTTP_200=One)
def change_widget(widget_id: uuid.UUID, json: WidgetSettings) -> One:
    """Replace a widget's settings."""
    return One(
        data=described(widget_setup.apply_settings(access(), widget_setup.by_id(access(), widget_id), json))
    )


@blueprint.put("/<uuid:widget_id>/testimonials")
@requires(MANAGE_WIDGETS)
@operation("Widgets", HTTP_200=One)
def pick_testimonials(widget_id: uuid.UUID, json: Picks) -> One:
    """Replace a widget's testimonials."""
    widget = widget_setup.by_id(access(), widget_id)
    widget_setup.set_testimonials(
        access(), widget, json.ids, widget.featured_ids if json.featured is None else json.featured
    )
    return One(data=described(widget))


@blueprint.delete("/<uuid:widget_id>")
@requires(MANAGE_WIDGETS)
@operation("Widgets", HTTP_204=None)
def delete_widget(widget_id: uuid.UUID) -> tuple[str, int]:
    """Move a widget to the trash."""
    trash.discard(widget_setup.by_id(access(), widget_id))
    return "", 204
