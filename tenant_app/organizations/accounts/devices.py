"""List the browsers in which a user is signed in, and sign them out."""

import uuid
from collections.abc import Collection, Sequence

import sqlalchemy as sa
import ua_parser

from tenant_app.core.db.database import db, now
from tenant_app.definition.messages import Message
from tenant_app.organizations.accounts.models import BrowserSession, User


def of(user: User) -> Sequence[BrowserSession]:
    """Return the user's unexpired sessions, the most recently used first."""
    query = sa.select(BrowserSession).filter_by(user_id=user.id).where(BrowserSession.expires_at > now())
    return db.session.scalars(query.order_by(BrowserSession.seen_at.desc().nulls_last())).all()


def name_of(browser: BrowserSession) -> Message:
    """Describe a session for its user, such as "Safari on iOS"."""
    if browser.tablet_id:
        return Message("A shared tablet")
    program, system = ua_parser.parse_user_agent(browser.user_agent), ua_parser.parse_os(browser.user_agent)
    if program and system:
        return Message("%(browser)s on %(system)s", browser=program.family, system=system.family)
    return Message("An unknown browser")


def sign_out(user: User, session_ids: Collection[uuid.UUID]) -> None:
    db.session.execute(
        sa.delete(BrowserSession).filter_by(user_id=user.id).where(BrowserSession.id.in_(session_ids))
    )
