"""Create and configure a workspace's widgets, and choose which testimonials each one shows."""

import uuid
from collections.abc import Collection, Sequence
from typing import Annotated, Literal

import pydantic
import sqlalchemy as sa

from tenant_app.core.authorization import MANAGERS, Permission
from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Invalid, found
from tenant_app.core.web.api import Body
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message
from tenant_app.definition.text import single_line
from tenant_app.organizations.plans import plan_limits
from tenant_app.organizations.tenants import capabilities
from tenant_app.organizations.tenants.access import Access
from tenant_app.recordkeeping.trash import trash
from tenant_app.testimonials import moderation
from tenant_app.testimonials.models import IS_PUBLIC, Testimonial
from tenant_app.testimonials.widgets.models import Widget, WidgetLayout

MANAGE_WIDGETS = Permission("widgets.manage", MANAGERS, needs=moderation.READ_TESTIMONIALS)
MOST_SHOWN, MOST_PICKED, MOST_OFFERED = 24, 200, 500

RECORD_KIND = capabilities.RecordKind("widgets", Message("Widgets"), None, None, MANAGE_WIDGETS, None)
"""What a custom role can be allowed to do with widgets."""
TRASH_KIND = trash.TrashKind(
    Widget, Message("Widget"), "panels-top-left", MANAGE_WIDGETS, lambda widget: widget.name
)
"""How the trash lists and restores a widget."""
PLAN_LIMIT = plan_limits.LimitedResource(
    "widgets", Message("Widgets"), Message("Widgets in the trash do not count.")
)
"""How a plan limits widgets."""


def _valid_name(words: str) -> str:
    if not 0 < len(name := single_line(words)) <= 120:
        raise Unreadable(Message("Use 1 to %(limit)s characters.", limit=120))
    return name


class WidgetSettings(Body):
    """A widget's name and appearance."""

    name: Annotated[str, pydantic.AfterValidator(_valid_name)] = pydantic.Field(examples=["Home page"])
    type: Literal["wall", "carousel", "single"] = "wall"
    theme: Literal["light", "dark"] = "light"
    language: Literal["en", "es"] | None = pydantic.Field(None, description="By default the organization's.")
    show_ratings: bool = True
    show_dates: bool = True
    show_company: bool = True
    show_photos: bool = True
    max_count: Annotated[int, pydantic.Field(ge=1, le=MOST_SHOWN)] = 12
    active: bool = True


def _own(access: Access) -> sa.Select[Widget]:
    return sa.select(Widget).filter_by(workspace_id=access.workspace.id, deleted_at=None)


def listing(access: Access) -> Sequence[Widget]:
    return db.session.scalars(_own(access).order_by(Widget.created_at)).all()


def by_id(access: Access, widget_id: uuid.UUID) -> Widget:
    return found(db.session.scalar(_own(access).filter_by(id=widget_id)))


def apply_settings(access: Access, widget: Widget, settings: WidgetSettings) -> Widget:
    """Copy the settings onto the widget, and return it. With no language, it takes the organization's."""
    for name, value in settings:
        setattr(widget, name, value)
    widget.type = WidgetLayout(settings.type)
    widget.language = settings.language or access.tenant.language
    return widget


def create(access: Access, settings: WidgetSettings) -> Widget:
    store(widget := apply_settings(access, Widget(workspace_id=access.workspace.id), settings))
    return widget


def set_testimonials(
    access: Access, widget: Widget, ids: Sequence[uuid.UUID], featured: Collection[uuid.UUID]
) -> None:
    """Set the widget's testimonials, in order, and which of them are featured.

    One that is not approved yet can be picked, and shows once it is.
    """
    if len(ids := list(dict.fromkeys(ids))) > MOST_PICKED:
        raise Invalid.at("ids", Message("Choose from 1 to %(limit)s testimonials.", limit=MOST_PICKED))
    known = moderation.visible(access).where(Testimonial.id.in_(ids)).with_only_columns(Testimonial.id)
    # One that the widget has already may stay, even if it can no longer be seen, as when it is in the trash.
    if {*ids} - {*db.session.scalars(known), *(widget.testimonial_ids or ())}:
        raise Invalid.at("ids", Message("Choose from the list."))
    widget.testimonial_ids, widget.featured_ids = (
        ids,
        [picked_id for picked_id in ids if picked_id in featured],
    )


def choices(access: Access, picked: Sequence[uuid.UUID]) -> list[Testimonial]:
    """Return the testimonials to choose from: the picked ones in order, then the newest approved others."""
    visible, is_picked = moderation.visible(access), Testimonial.id.in_(picked)
    others = visible.where(IS_PUBLIC, ~is_picked).order_by(Testimonial.created_at.desc()).limit(MOST_OFFERED)
    in_order = sorted(
        db.session.scalars(visible.where(is_picked)), key=lambda testimonial: picked.index(testimonial.id)
    )
    return [*in_order, *db.session.scalars(others)]
