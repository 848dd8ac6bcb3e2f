"""Define the tables of public links, the limits on them, and the recent visits that those limits count."""

import datetime as dt
import enum
import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core.db.database import Audited
from tenant_app.core.db.scope import tenant_foreign_key
from tenant_app.forms.models import FormOwned


class Captcha(enum.StrEnum):
    """How a public form checks for robots."""

    NONE = "none"
    ALTCHA = "altcha"
    TURNSTILE = "turnstile"


class PublicTerms(FormOwned, Audited):
    """The terms on which a form is open to the public. They outlast any one link."""

    __tablename__ = "openings"
    __table_args__ = (
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        sa.UniqueConstraint("form_id", "workspace_id", postgresql_nulls_not_distinct=True),
    )

    workspace_id: Mapped[uuid.UUID | None]
    """As for a `PublicLink`: each location has its own terms."""
    closes_at: Mapped[dt.datetime | None]
    most: Mapped[int | None]
    """How many submissions the form takes in all."""
    per_hour: Mapped[int] = mapped_column(default=30)
    """How many submissions one address may begin in an hour."""
    captcha: Mapped[Captcha]


class PublicLink(FormOwned, Audited):
    """One public address of a form."""

    __tablename__ = "links"
    __table_args__ = (
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        tenant_foreign_key("workspace_id", "workspaces", "CASCADE"),
        sa.Index(None, "form_id"),
    )

    workspace_id: Mapped[uuid.UUID | None]
    """The location that gets the answers to a head office form. None for the form's own workspace."""
    token: Mapped[str] = mapped_column(unique=True)
    """Not hashed: it is printed on posters, and the manager must be able to print it again."""
    expires_at: Mapped[dt.datetime | None]
    """Set when another link replaces it."""
    revoked_at: Mapped[dt.datetime | None]


class Visit(FormOwned):
    """A visitor began a submission. Kept for a day, to count by address and to refuse a captcha's reuse."""

    __tablename__ = "visits"
    __table_args__ = (
        tenant_foreign_key("form_id", "forms", "CASCADE"),
        sa.Index(None, "form_id", "address_digest"),
    )

    address_digest: Mapped[str]
    challenge: Mapped[str | None] = mapped_column(unique=True)
