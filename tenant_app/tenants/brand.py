"""A tenant's color and logo, and how its mail presents itself."""

import functools
import hashlib
from typing import BinaryIO

import sqlalchemy as sa
from PIL import ImageColor

from tenant_app.core import images
from tenant_app.core.database import db, store
from tenant_app.core.files import tenant_files
from tenant_app.core.mail import Letterhead
from tenant_app.core.refusals import Invalid
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.fields.words import email_address
from tenant_app.definition.messages import Message
from tenant_app.definition.text import tidy
from tenant_app.tenants import organizations
from tenant_app.tenants.models import Sender, Tenant

Color = tuple[float, ...]

LOGO_KEY = "logo.png"
LOGO_SIZE = (512, 256)
# WCAG asks for 4.5. The margin keeps it so on the tinted backgrounds that the accent is also set on.
_CONTRAST = 5.6
_WHITE, _BLACK, _DARK_SURFACE = (255, 255, 255), (0, 0, 0), (38, 34, 31)


def _luminance(color: Color) -> float:
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in (c / 255 for c in color)]
    return float(0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2])


def contrast(one: Color, other: Color) -> float:
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


@functools.lru_cache(1024)
def accent(color: str, *, dark: bool = False) -> str:
    """The nearest shade of `color` that can be read on a light page, or on a dark one."""
    surface, toward = (_DARK_SURFACE, _WHITE) if dark else (_WHITE, _BLACK)
    shades = (
        tuple(
            round(c + (end - c) * step / 50) for c, end in zip(ImageColor.getrgb(color), toward, strict=True)
        )
        for step in range(51)
    )
    return "#" + bytes(next(shade for shade in shades if contrast(shade, surface) >= _CONTRAST)).hex()


def set_logo(tenant: Tenant, upload: BinaryIO) -> None:
    """Stored as a small PNG of our own making, so nothing but the pixels of the upload is ever served."""
    try:
        logo = images.read(upload.read(), ("PNG", "JPEG", "WEBP", "GIF"), max(LOGO_SIZE))
    except Unreadable as why:
        raise Invalid.at("logo", why.message) from None
    if not logo:
        raise Invalid.at("logo", Message("Use a PNG, JPEG, WebP or GIF image."))
    logo.thumbnail(LOGO_SIZE)
    png = images.encode(logo, "PNG")
    tenant_files().write(LOGO_KEY, png)
    tenant.logo_digest = hashlib.sha256(png).hexdigest()[:16]


def remove_logo(tenant: Tenant) -> None:
    tenant.logo_digest = None
    tenant_files().delete(LOGO_KEY)


def logo(tenant: Tenant) -> bytes | None:
    return tenant_files().read(LOGO_KEY) if tenant.logo_digest else None


def sender() -> Sender:
    """The one of the tenant in scope, or a blank one to store."""
    return db.session.scalar(sa.select(Sender)) or Sender(name="", reply_to="")


def set_sender(name: str, reply_to: str) -> None:
    try:
        reply_to = reply_to.strip() and email_address(reply_to.strip())
    except Unreadable as why:
        raise Invalid.at("reply_to", why.message) from None
    if not reply_to.isascii():
        raise Invalid.at(
            "reply_to", Message("Use an address without accents, which every mail server can carry.")
        )
    organizations.lock_tenant()
    chosen = sender()
    chosen.name, chosen.reply_to = tidy(name), reply_to
    store(chosen)


def letterhead(tenant: Tenant) -> Letterhead:
    chosen = sender()
    return Letterhead(
        tenant.name, chosen.name or tenant.name, chosen.reply_to, accent(tenant.color), logo(tenant)
    )
