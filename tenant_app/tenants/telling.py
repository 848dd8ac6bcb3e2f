"""Mail to the head office's owners and admins. Only listeners call this."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tenant_app.core import language, mail
from tenant_app.core.links import external_url
from tenant_app.tenants import brand, members, organizations


class Letter(NamedTuple):
    subject: str
    paragraphs: list[str]
    button: str
    endpoint: str
    """Of the head office's page that the button leads to."""
    items: Sequence[mail.Item] = ()


def mail_admins(write: Callable[[], Letter]) -> None:
    """`write` is called in each one's language."""
    office = organizations.head_office()
    for admin in members.admins_of(office.id):
        with language.speaking(admin.language or office.tenant.language):
            if admin.email:
                subject, paragraphs, button, endpoint, items = write()
                url, letterhead = (
                    external_url(endpoint, workspace_id=office.id),
                    brand.letterhead(office.tenant),
                )
                mail.send(admin.email, subject, paragraphs, button, url, items=items, letterhead=letterhead)
