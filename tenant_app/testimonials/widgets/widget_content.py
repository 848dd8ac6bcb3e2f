"""Decide what a widget shows to the public, and render it.

Its page, its feed and its photos all start from here, so that they reveal the same things.
"""

import datetime as dt
import re

import pydantic
import sqlalchemy as sa
from flask import render_template
from sqlalchemy.orm import selectinload

from tenant_app.core import language
from tenant_app.core.db.database import db
from tenant_app.core.web.site_urls import external_url, path_for
from tenant_app.definition.messages import Message
from tenant_app.testimonials.models import IS_PUBLIC, Testimonial
from tenant_app.testimonials.widgets.models import Widget, WidgetLayout

SELECTION_NOTICE = Message("These are selected guest comments, not every review.")
_ADDRESS = re.compile(r"[^\s@<>(),;:]+@[\w-]+(\.[\w-]+)+")


class Quote(pydantic.BaseModel):
    """A testimonial as the public sees it. What the widget hides is None."""

    customer_name: str
    content: str
    company: str | None
    rating: int | None
    day: dt.date | None
    photo_url: str | None
    insider: bool
    featured: bool
    job_title: str | None = None
    shortened: bool = False


def shown_testimonials(widget: Widget) -> list[Testimonial]:
    """Return the picked testimonials that may be shown, in order and up to the widget's limit.

    The single-quote layout shows the first featured one, or else the first.
    """
    query = sa.select(Testimonial).where(IS_PUBLIC, Testimonial.id.in_(widget.testimonial_ids))
    query = query.options(selectinload(Testimonial.submission))
    public = sorted(
        db.session.scalars(query), key=lambda testimonial: widget.testimonial_ids.index(testimonial.id)
    )
    if widget.type is WidgetLayout.SINGLE:
        return sorted(public, key=lambda testimonial: testimonial.id not in widget.featured_ids)[:1]
    return public[: widget.max_count]


def _without_emails(words: str) -> str:
    """Blank out e-mail addresses, since a guest may have typed theirs anywhere."""
    return _ADDRESS.sub("[…]", words)


def quotes(widget: Widget, *, as_preview: bool = False) -> list[Quote]:
    """Return the widget's quotes. A preview links to photos by the managers' route, as it may be unsaved."""

    def photo_url(testimonial: Testimonial) -> str:
        if as_preview:
            return path_for(
                "testimonials.photo", workspace_id=widget.workspace_id, testimonial_id=testimonial.id
            )
        return external_url("embed.photo", token=widget.token, photo_id=testimonial.photo_id)

    return [
        Quote(
            customer_name=_without_emails(testimonial.customer_name),
            content=_without_emails(testimonial.content),
            company=_without_emails(testimonial.company)
            if widget.show_company and testimonial.company
            else None,
            job_title=_without_emails(testimonial.job_title) or None if widget.show_company else None,
            shortened=testimonial.shortened,
            rating=testimonial.rating if widget.show_ratings else None,
            day=testimonial.day if widget.show_dates else None,
            photo_url=photo_url(testimonial) if widget.show_photos and testimonial.photo_id else None,
            insider=testimonial.insider,
            featured=testimonial.id in widget.featured_ids,
        )
        for testimonial in shown_testimonials(widget)
    ]


def render_page(widget: Widget, *, hosted: bool = False, as_preview: bool = False) -> str:
    """Render the widget in its own language, for an iframe or, with `hosted`, as a page of its own."""
    with language.override(widget.language):
        shown_quotes = quotes(widget, as_preview=as_preview)
        return render_template(
            "testimonials/widgets/embed.html",
            widget=widget,
            quotes=shown_quotes,
            hosted=hosted,
            selection=SELECTION_NOTICE,
        )
