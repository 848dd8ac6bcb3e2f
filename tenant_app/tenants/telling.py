"""Mail to owners and admins. Only listeners call this."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tenant_app.core import language, mail
from tenant_app.core.links import external_url
from tenant_app.tenants import brand, members, organizations
from tenant_app.tenants.models import Workspace


class Letter(NamedTuple):
    subject: str
    paragraphs: list[str]
    button: str
    endpoint: str
    """Of the page that the button leads to."""
    items: Sequence[mail.Item] = ()


def mail_admins(write: Callable[[], Letter], place: Workspace | None = None, **values: object) -> None:
    """The head office's, and those of any `place`. `write` is called in each one's language."""
    place = place or organizations.head_office()
    for admin in members.admins_of(place.id):
        with language.speaking(admin.language or place.tenant.language):
            if admin.email:
                subject, paragraphs, button, endpoint, items = write()
                url, letterhead = (
                    external_url(endpoint, workspace_id=place.id, **values),
                    brand.letterhead(place.tenant),
                )
                mail.send(admin.email, subject, paragraphs, button, url, items=items, letterhead=letterhead)
