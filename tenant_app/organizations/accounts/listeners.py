"""Mail sign-in links, and delete expired sessions and links each night."""

import uuid

import sqlalchemy as sa
from flask_babel import force_locale, gettext

from tenant_app.core import mail
from tenant_app.core.db.database import db, now
from tenant_app.core.db.scope import across_tenants
from tenant_app.core.events import Subscriptions
from tenant_app.core.scheduler import NIGHT_BEGAN
from tenant_app.organizations.accounts import sign_in_links
from tenant_app.organizations.accounts.models import BrowserSession, SignInLink

subscriptions = Subscriptions()


@subscriptions.on(sign_in_links.LINK_REQUESTED, name="mail_link")
def mail_link(link_id: uuid.UUID) -> None:
    """Mail a sign-in link, unless it was used or expired while the job waited."""
    if (link := sign_in_links.find_usable(link_id)) and link.user.email:
        with force_locale(link.language):
            mail.send(
                link.user.email,
                subject=gettext("Your Sidework sign-in link"),
                paragraphs=[
                    gettext("Here is your link. It works once, for 15 minutes."),
                    gettext("If you did not ask for this link, you can ignore this e-mail."),
                ],
                button=gettext("Sign in"),
                url=sign_in_links.url(link),
            )


@subscriptions.on(NIGHT_BEGAN, name="delete_expired_credentials")
def delete_expired_credentials() -> None:
    with across_tenants("credentials belong to no tenant"):
        for table in (BrowserSession, SignInLink):
            db.session.execute(sa.delete(table).where(table.expires_at < now()))
