"""A tenant's color and logo."""

import functools
import hashlib
import io
from typing import BinaryIO

from PIL import Image, ImageColor, ImageOps

from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import Invalid
from tenant_app.definition import limits
from tenant_app.definition.messages import Message
from tenant_app.tenants.models import Tenant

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
        with Image.open(upload, formats=("PNG", "JPEG", "WEBP", "GIF")) as image:
            if image.width * image.height > limits.current().image_pixels:
                raise Image.DecompressionBombError
            if image.mode.startswith("I"):  # 16 bits of gray, which Pillow would clip to white.
                image = image.point(lambda level: level / 256)  # type: ignore[assignment]
            logo = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        limit = f"{limits.current().image_pixels / 1e6:g}"
        raise Invalid.at(
            "logo", Message("Use an image of at most %(limit)s megapixels.", limit=limit)
        ) from None
    except (OSError, SyntaxError, ValueError):
        raise Invalid.at("logo", Message("Use a PNG, JPEG, WebP or GIF image.")) from None
    logo.thumbnail(LOGO_SIZE)
    logo.info.clear()
    png = io.BytesIO()
    logo.save(png, "PNG")
    tenant_files().write(LOGO_KEY, png.getvalue())
    tenant.logo_digest = hashlib.sha256(png.getvalue()).hexdigest()[:16]


def remove_logo(tenant: Tenant) -> None:
    tenant.logo_digest = None
    tenant_files().delete(LOGO_KEY)


def logo(tenant: Tenant) -> bytes | None:
    return tenant_files().read(LOGO_KEY) if tenant.logo_digest else None
