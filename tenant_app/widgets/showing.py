"""All that a widget tells the public. Its page, its feed and its photos each start from here."""

import datetime as dt
import re

import pydantic
import sqlalchemy as sa
from flask import render_template

from tenant_app.core import language
from tenant_app.core.database import db
from tenant_app.core.links import external_url, path_for
from tenant_app.definition.messages import Message
from tenant_app.testimonials.models import IS_PUBLIC, Testimonial
from tenant_app.widgets.models import Layout, Widget

SELECTION = Message("A selection of what guests have said, and not every review.")
_ADDRESS = re.compile(r"[^\s@<>(),;:]+@[\w-]+(\.[\w-]+)+")


class Quote(pydantic.BaseModel):
    customer_name: str
    content: str
    company: str | None
    rating: int | None
    day: dt.date | None
    photo_url: str | None
    insider: bool
    featured: bool


def shown(widget: Widget) -> list[Testimonial]:
    """A single quote is the first featured one, or else the first."""
    query = sa.select(Testimonial).where(IS_PUBLIC, Testimonial.id.in_(widget.testimonial_ids))
    found = sorted(db.session.scalars(query), key=lambda one: widget.testimonial_ids.index(one.id))
    if widget.type is Layout.SINGLE:
        return sorted(found, key=lambda one: one.id not in widget.featured_ids)[:1]
    return found[: widget.max_count]


def _unaddressed(words: str) -> str:
    """A guest may have typed their address anywhere."""
    return _ADDRESS.sub("[…]", words)


def quotes(widget: Widget, *, as_preview: bool = False) -> list[Quote]:
    def photo_url(one: Testimonial) -> str:
        if as_preview:
            return path_for("testimonials.photo", workspace_id=widget.workspace_id, testimonial_id=one.id)
        return external_url("embed.photo", token=widget.token, photo_id=one.photo_id)

    return [
        Quote(
            customer_name=_unaddressed(one.customer_name),
            content=_unaddressed(one.content),
            company=_unaddressed(one.company) if widget.show_company and one.company else None,
            rating=one.rating if widget.show_ratings else None,
            day=one.day if widget.show_dates else None,
            photo_url=photo_url(one) if widget.show_photos and one.photo_id else None,
            insider=one.insider,
            featured=one.id in widget.featured_ids,
        )
        for one in shown(widget)
    ]


def page(widget: Widget, *, hosted: bool = False, as_preview: bool = False) -> str:
    with language.speaking(widget.language):
        said = quotes(widget, as_preview=as_preview)
        return render_template(
            "widgets/embed.html", widget=widget, quotes=said, hosted=hosted, selection=SELECTION
        )
