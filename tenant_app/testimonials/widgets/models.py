"""The table of widgets, which show testimonials on other sites."""

import enum
import secrets
import uuid

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Trashable
from tenant_app.core.db.scope import Tenanted, tenant_foreign_key


class WidgetLayout(enum.StrEnum):
    """How a widget arranges its quotes."""

    WALL = "wall"
    CAROUSEL = "carousel"
    SINGLE = "single"


class Widget(Tenanted, Trashable):
    """A selection of testimonials and how to show them. Its `token` is in its public addresses."""

    __tablename__ = "widgets"
    __table_args__ = (
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        sa.Index(None, "workspace_id"),
    )

    token: Mapped[str] = mapped_column(unique=True, default=lambda: secrets.token_urlsafe(12))
    name: Mapped[str]
    type: Mapped[WidgetLayout]
    theme: Mapped[str]
    language: Mapped[str]
    """The language of its own few words. It cannot follow the reader, since all get the same cached page."""
    show_ratings: Mapped[bool]
    show_dates: Mapped[bool]
    show_company: Mapped[bool]
    show_photos: Mapped[bool]
    max_count: Mapped[int]
    active: Mapped[bool]
    testimonial_ids: Mapped[list[uuid.UUID]] = mapped_column(ARRAY(sa.Uuid), default=list)
    """The picked testimonials, in order. Whether each may be shown is checked on every request."""
    featured_ids: Mapped[list[uuid.UUID]] = mapped_column(ARRAY(sa.Uuid), default=list)
