import datetime as dt
import enum
import uuid

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tenant_app.core.database import Audited, Record
from tenant_app.definition.messages import Message


class UserStatus(enum.StrEnum):
    INVITED = "invited"
    ACTIVE = "active"
    SUSPENDED = "suspended"
    DELETED = "deleted"
    """Nobody: it stands in for a user whom one tenant has erased."""


DELETED_USER = Message("Deleted user")


class User(Audited):
    """The shadow of someone whom a provider or a mailbox vouches for. One user may be in many tenants."""

    __tablename__ = "users"

    email: Mapped[str | None] = mapped_column(unique=True)
    """In lower case. Crew who sign in only on a shared tablet have none."""
    name: Mapped[str] = mapped_column(default="")
    status: Mapped[UserStatus] = mapped_column(default=UserStatus.INVITED)
    language: Mapped[str | None]
    time_zone: Mapped[str | None]
    """None for that of the workspace at hand."""
    theme: Mapped[str | None]
    """`light` or `dark`, or None for the device's."""
    default_workspace_id: Mapped[uuid.UUID | None]
    recent_workspace_ids: Mapped[list[uuid.UUID]] = mapped_column(server_default="{}")
    """The latest first. Like the default, each counts only while the user can enter it."""

    @property
    def display_name(self) -> str:
        return str(DELETED_USER) if self.status is UserStatus.DELETED else self.name or self.email or ""


class Credential(Record):
    """Something of one user's, which only they can see."""

    __abstract__ = True

    user_id: Mapped[uuid.UUID] = mapped_column(
        sa.ForeignKey("users.id", ondelete="CASCADE"), index=True, sort_order=-2
    )


class Identity(Credential, Audited):
    __tablename__ = "identities"
    __table_args__ = (sa.UniqueConstraint("issuer", "subject"),)

    issuer: Mapped[str]
    subject: Mapped[str]


class BrowserSession(Credential):
    """The cookie holds only this row's id, so deleting the row signs that browser out."""

    __tablename__ = "browser_sessions"

    expires_at: Mapped[dt.datetime]
    identified_by: Mapped[str] = mapped_column(server_default="link")
    """`oidc`, `link`, `pin` or `demo`."""
    user_agent: Mapped[str] = mapped_column(server_default="")
    seen_at: Mapped[dt.datetime | None]
    """To within an hour."""
    tablet_id: Mapped[uuid.UUID | None]
    confined_to: Mapped[uuid.UUID | None]
    """On a tablet, the one workspace that the session reaches, and only as crew."""


class SignInLink(Credential):
    __tablename__ = "sign_in_links"

    leads_to: Mapped[str]
    language: Mapped[str]
    expires_at: Mapped[dt.datetime]
    used_at: Mapped[dt.datetime | None]

    user: Mapped[User] = relationship(lazy="joined", innerjoin=True)


class ApiToken(Credential, Audited):
    __tablename__ = "api_tokens"

    name: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    """SHA-256. The token is random and long, so a slow hash would add nothing."""
