"""Pictures from outside. Only their pixels are kept: no location, and nothing else that rode along."""

import io
from collections.abc import Collection

import pi_heif
from PIL import Image, ImageOps

from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

pi_heif.register_heif_opener()


def read(content: bytes, formats: Collection[str], longest_side: int) -> Image.Image | None:
    """Upright, in RGB or RGBA, with its `format` set. None unless it is a whole image in such a format."""
    try:
        with Image.open(io.BytesIO(content), formats=list(formats)) as source:
            if source.width * source.height > limits.current().image_pixels:
                raise Image.DecompressionBombError
            source.draft(None, (longest_side, longest_side))  # Lets a large JPEG be decoded small.
            picture = ImageOps.exif_transpose(source)
    except Image.DecompressionBombError:
        limit = f"{limits.current().image_pixels / 1e6:g}"
        raise Unreadable(Message("Use an image of at most %(limit)s megapixels.", limit=limit)) from None
    except (OSError, SyntaxError, ValueError, EOFError, RuntimeError):
        return None
    profile = picture.info.get("icc_profile") if picture.mode.startswith("RGB") else None
    if picture.mode.startswith("I"):  # 16 bits of gray, which Pillow would clip to white.
        picture = picture.point(lambda level: level / 256)
    picture = picture.convert("RGBA" if picture.has_transparency_data else "RGB")
    picture.thumbnail((longest_side, longest_side))
    picture.info = {"icc_profile": profile} if profile else {}
    # A phone's JPEG with a depth map in it opens as MPO.
    picture.format = "JPEG" if source.format == "MPO" else source.format
    return picture


def encode(picture: Image.Image, format_name: str) -> bytes:
    profile = picture.info.get("icc_profile")
    if format_name == "JPEG" and picture.mode == "RGBA":
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
    output = io.BytesIO()
    picture.save(output, format_name, quality=85, icc_profile=profile)
    return output.getvalue()
